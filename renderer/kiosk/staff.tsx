import { Lock } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { useTask } from '../ui/use-task.js';
import { actions } from './api.js';
import { useCloseWhenIdle } from './idle.js';
import { Keypad } from './keypad.js';
import { setTyped, useTyped } from './typing.js';

const LONGEST_PIN = 12;
const IDLE_SECONDS = 20;

function PinDialog({ onClose }: { onClose(): void }): JSX.Element {
  const typed = useTyped();
  const task = useTask();
  useCloseWhenIdle(IDLE_SECONDS, onClose);
  const leave = (pin: string): void => {
    setTyped('');
    void task.run(() => actions.leave({ pin }));
  };
  return (
    <Dialog title="Enter the staff PIN" onClose={onClose}>
      <output class="code-field" aria-label="PIN">
        {'•'.repeat(Math.min(typed.length, LONGEST_PIN))}
      </output>
      <Keypad rows={['123', '456', '789', '0']} most={LONGEST_PIN} onEnter={leave} />
      <Notice tone="error">{task.error}</Notice>
      <div class="row choices">
        <Button onClick={onClose}>Cancel</Button>
        <Button kind="primary" busy={task.busy} disabled={!typed} onClick={() => leave(typed)}>
          Leave the kiosk
        </Button>
      </div>
    </Dialog>
  );
}

export function StaffButton(): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button kind="quiet" icon={Lock} title="Staff" onClick={() => setOpen(true)} />
      {open && <PinDialog onClose={() => setOpen(false)} />}
    </>
  );
}
