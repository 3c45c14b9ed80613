import { FileUp } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type ContactsPreview, LIMITS } from '../../../device/contracts/app.js';
import { counted, inline, plain } from '../../../device/wording.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { attempt } from '../../ui/failures.js';
import { Form } from '../../ui/form.js';
import { Icon } from '../../ui/icon.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { actions } from '../api.js';

type Preview = ContactsPreview & { file: string };

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${inline(file.name)} is not a file that can be read`));
    reader.readAsDataURL(file);
  });
}

/** Hands a file to {@link ContactsDrop}, as if it had been dropped on the window. */
let take: (file: File | undefined) => void = () => {};

export function ContactsTarget(): JSX.Element {
  const choose = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    take(currentTarget.files?.[0]);
    currentTarget.value = '';
  };
  return (
    <label class="drop">
      <Icon of={FileUp} />
      <strong>Drop a contacts file here, or choose one</strong>
      <small>From LinkedIn, Google or Outlook, or a vCard. You see a preview first.</small>
      <input class="sr-only" type="file" accept=".csv,.tsv,.txt,.vcf,.vcard" onChange={choose} />
    </label>
  );
}

function PreviewBody({ preview }: { preview: Preview }): JSX.Element {
  const { contacts, usable, sample, warnings, notice } = preview;
  return (
    <>
      <p>
        {counted(contacts, 'contact')}, {usable === contacts ? 'each' : usable.toLocaleString('en')}{' '}
        with an address to send. Nothing has left this computer yet.
      </p>
      <dl class="facts wide">
        {sample.map(({ name, address }, index) => (
          <div key={index}>
            <dt class="one-line">{plain(name ?? 'No name')}</dt>
            <dd class="one-line">{plain(address)}</dd>
          </div>
        ))}
      </dl>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {asSentence(plain(warning))}
        </Notice>
      ))}
      <h3>What others could learn</h3>
      <ul class="points">
        {notice.map((sentence) => (
          <li key={sentence}>{sentence}</li>
        ))}
      </ul>
    </>
  );
}

/** Takes a contacts file dropped anywhere on the window, and previews it before anything is sent. */
export function ContactsDrop({ onSent }: { onSent(): void }): JSX.Element | null {
  const [preview, setPreview] = useState<Preview | 'reading' | null>(null);
  useEffect(() => {
    take = (file) =>
      attempt(async () => {
        if (!file) return;
        if (file.size > LIMITS.contactsBytes)
          throw new Error('a contacts file may be up to 100 MiB');
        setPreview('reading');
        try {
          const read = await actions.previewContacts({
            name: file.name,
            data: await base64Of(file),
          });
          setPreview({ ...read, file: file.name });
        } finally {
          setPreview((now) => (now === 'reading' ? null : now));
        }
      });
    const drop = (event: DragEvent): void => take(event.dataTransfer?.files[0]);
    window.addEventListener('drop', drop);
    return () => window.removeEventListener('drop', drop);
  }, []);

  if (!preview) return null;
  if (preview === 'reading') return <Notice>Reading your contacts…</Notice>;
  const close = (): void => {
    setPreview(null);
    void attempt(actions.discardContacts);
  };
  const send = async (): Promise<void> => {
    await actions.uploadContacts();
    setPreview(null);
    onSent();
  };
  return (
    <Dialog title={plain(preview.file)} onClose={close}>
      <Form submit="Send the addresses" run={send} beside={<Button onClick={close}>Cancel</Button>}>
        <PreviewBody preview={preview} />
      </Form>
    </Dialog>
  );
}
