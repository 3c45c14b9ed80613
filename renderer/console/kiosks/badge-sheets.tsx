import type { JSX } from 'preact';
import { plain } from '../../../device/wording.js';
import { QrCode } from '../../ui/qr-code.js';
import type { Answer } from '../api.js';

export const BADGES_PER_SHEET = 8;

export type Paper = 'a4' | 'letter';

/** Smaller type for a longer name, or one with a long word, so that all of it fits. */
function sizeOf(name: string): string {
  const longestWord = Math.max(...name.split(/[\s-]+/).map((word) => word.length));
  if (name.length > 48 || longestWord > 24) return 'long';
  return name.length > 18 ? 'medium' : 'short';
}

/** The sheets as they will be printed. Nothing else on the page is. */
export function BadgeSheets({
  badges,
  event,
  paper,
}: Answer<'badges'> & { paper: Paper }): JSX.Element {
  const sheets = Array.from({ length: Math.ceil(badges.length / BADGES_PER_SHEET) }, (_, index) =>
    badges.slice(index * BADGES_PER_SHEET, (index + 1) * BADGES_PER_SHEET),
  );
  // Namesakes must not be handed each other's badge. Nobody else's ID is shown to the whole room.
  const hasNamesake = (id: string, name: string): boolean =>
    badges.some((other) => other.name === name && other.id !== id);
  return (
    <div class={`badge-sheets ${paper}`} style={{ '--event': event.colour }}>
      {sheets.map((sheet) => (
        <div key={sheet[0]?.id} class="badge-sheet">
          {sheet.map(({ id, name, company, code }) => (
            <div key={id} class="name-badge">
              <div class="event">
                {event.logo && <img src={event.logo} alt="" />}
                <bdi class="one-line">{plain(event.name)}</bdi>
              </div>
              <div class={`owner ${sizeOf(name)}`}>
                <bdi>{plain(name)}</bdi>
                {company && <bdi class="company one-line">{plain(company)}</bdi>}
                {hasNamesake(id, name) && <small class="one-line">{plain(id)}</small>}
              </div>
              <div class="key">
                <small>
                  Scan or type this at a kiosk. Whoever has it can sign in there as you.
                </small>
                <code>{code}</code>
              </div>
              <QrCode text={code} label={`The code of ${plain(name)}`} />
            </div>
          ))}
        </div>
      ))}
    </div>
  );
}
