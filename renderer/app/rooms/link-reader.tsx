import { ScanLine } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Button, type ButtonProps } from '../../ui/button.js';
import { Camera } from '../../ui/camera.js';
import { Dialog } from '../../ui/dialog.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Notice } from '../../ui/notice.js';
import { useTask } from '../../ui/use-task.js';

/** Takes the text of a link. It throws if that is not one that it can use. */
type Take = (link: string) => Promise<void>;

const REAR = { facingMode: 'environment', width: 1280, height: 720 };

function Scanner({ take, close }: { take: Take; close(): void }): JSX.Element {
  // Searching a picture takes a slow phone too long to do it on the page's thread.
  const worker = useMemo(() => new Worker('scanner.js'), []);
  useEffect(() => () => worker.terminate(), []);
  const read = (picture: ImageData): Promise<string | undefined> =>
    new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.postMessage(picture, [picture.data.buffer]);
    });
  const task = useTask();
  return (
    <Dialog title="Point the camera at a code" onClose={close}>
      <Camera
        wanted={REAR}
        read={read}
        onCode={(link) => task.run(() => take(link).then(close))}
        otherwise="Allow it in the browser’s settings for this site, or use your phone’s camera app."
      />
      <Notice tone="warning">{task.error}</Notice>
      <div class="row end">
        <Button onClick={close}>Cancel</Button>
      </div>
    </Dialog>
  );
}

/** Reads a link with a phone's camera. */
export function ScanButton({ take, ...rest }: ButtonProps & { take: Take }): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button {...rest} icon={ScanLine} onClick={() => setOpen(true)} />
      {open && <Scanner take={take} close={() => setOpen(false)} />}
    </>
  );
}

export function LinkForm(props: { label: string; submit: string; take: Take }): JSX.Element {
  const [link, setLink] = useState('');
  return (
    <Form submit={props.submit} run={() => props.take(link).then(() => setLink(''))}>
      <TextField
        label={props.label}
        placeholder="https://…"
        required
        value={link}
        onChange={setLink}
      />
    </Form>
  );
}
