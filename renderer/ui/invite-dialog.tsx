import type { ComponentChildren, JSX } from 'preact';
import { CopyButton } from './action-button.js';
import { Button } from './button.js';
import { Dialog } from './dialog.js';
import { QrCode } from './qr-code.js';

interface InviteDialogProps {
  title: string;
  link: string;
  onClose(): void;
  /** What to do with it. */
  children: ComponentChildren;
}

export function InviteDialog({ title, link, onClose, children }: InviteDialogProps): JSX.Element {
  return (
    <Dialog title={title} onClose={onClose}>
      <div class="beside-code">
        <QrCode text={link} label="The invite as a QR code" />
        <p>{children}</p>
      </div>
      <input readOnly aria-label="Invite link" value={link} />
      <div class="row end">
        <Button onClick={onClose}>Done</Button>
        <CopyButton kind="primary" text={link}>
          Copy the link
        </CopyButton>
      </div>
    </Dialog>
  );
}
