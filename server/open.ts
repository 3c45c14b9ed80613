// Apart from server.ts, so that an `admin` command does not load a web server.

import { renewSeeds } from './apps/renewals.js';
import { forgetListings, settleContacts } from './contacts/settle.js';
import { type Hooks, Store, type StoreOptions } from './db/store.js';
import { keepTiesRemoved } from './group/departed.js';
import { IMPORT_HOOKS } from './import/hooks.js';
import { moveBadges } from './kiosks/badges.js';
import { moveMailings } from './phones/mail/outbox.js';
import { fitWhenChosen } from './reach/fit.js';
import { moveAccounts } from './sign-in/accounts.js';

/** What each feature must hear of, whichever process writes. */
export const HOOKS: Hooks[] = [
  { erasing: forgetListings, ending: settleContacts },
  { ending: keepTiesRemoved },
  IMPORT_HOOKS,
  { merging: moveAccounts },
  { merging: moveBadges },
  { merging: moveMailings },
  // These come last, as they follow from what the others have changed.
  { ending: renewSeeds },
  { ending: fitWhenChosen },
];

/** Opens a group's data. @throws {SoPaLError} As `Store.open` does. */
export function openGroup(options: StoreOptions): Promise<Store> {
  return Store.open(options, HOOKS);
}
