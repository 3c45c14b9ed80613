import type { JSX } from 'preact';
import type { KioskState } from '../../preload/kiosk.js';
import { Notice } from '../ui/notice.js';
import { asSentence } from '../ui/use-task.js';

export function Notices({ state: { standing, notice } }: { state: KioskState }): JSX.Element {
  return (
    <div class="notices">
      {standing === 'away' && (
        <Notice tone="warning">
          The organiser's server cannot be reached, so nobody can sign in for now. Those checked in
          stay findable, and this kiosk keeps trying.
        </Notice>
      )}
      {notice && <Notice tone={notice.tone}>{asSentence(notice.text)}</Notice>}
    </div>
  );
}
