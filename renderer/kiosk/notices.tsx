import type { JSX } from 'preact';
import type { KioskState } from '../../device/contracts/kiosk.js';
import { Notice } from '../ui/notice.js';
import { asSentence } from '../ui/use-task.js';

/** One at a time, as the keyboard leaves room for no more. */
export function Notices({ state }: { state: KioskState }): JSX.Element {
  const { standing, trouble, notice } = state;
  return (
    <div class="notices">
      {trouble && !notice && <Notice tone="warning">{asSentence(trouble)}</Notice>}
      {standing === 'away' && !trouble && !notice && (
        <Notice tone="warning">
          The organiser’s server is away, so nobody can sign in for now. Those checked in stay
          findable.
        </Notice>
      )}
      {notice && <Notice tone={notice.tone}>{asSentence(notice.text)}</Notice>}
    </div>
  );
}
