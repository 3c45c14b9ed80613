import { codeOf, messageOf } from '../../protocol/errors.js';
import type { AppState } from '../contracts/app.js';
import { isAbsence } from '../sync-schedule.js';

/** The failures that starting again with a new profile would get round. */
const PROFILE_FAULTS = ['damaged-profile', 'profile-sealed', 'unauthorised', 'kiosk-only'];
/** A profile that has never had a bundle cannot open without its server. */
const SERVER_FAULTS = ['suspended', 'busy', 'bad-reply'];

/** Why a profile did not open, as the page shows it. */
export function troubleOf(error: unknown): AppState['trouble'] {
  if (!error) return null;
  const code = codeOf(error) ?? '';
  const message = messageOf(error);
  if (isAbsence(error) || SERVER_FAULTS.includes(code)) return { about: 'server', message };
  return { about: PROFILE_FAULTS.includes(code) ? 'profile' : 'setup', message };
}
