import type { JSX } from 'preact';
import type { KioskState } from '../../device/contracts/kiosk.js';
import { Notice } from '../ui/notice.js';
import { asSentence } from '../ui/use-task.js';

/** One at a time, as the keyboard leaves room for no more. */
export function Notices({ state: { standing, notice } }: { state: KioskState }): JSX.Element {
  return (
    <div class="notices">
      {standing === 'away' && !notice && (
        <Notice tone="warning">
          The organiser’s server is away, so nobody can sign in for now. Those checked in stay
          findable.
        </Notice>
      )}
      {notice && <Notice tone={notice.tone}>{asSentence(notice.text)}</Notice>}
    </div>
  );
}
