// Apart from server.ts, so that an `admin` command does not load a web server.

import { forgetListings, settleContacts } from './contacts/settle.js';
import { type Hooks, Store, type StoreOptions } from './db/store.js';
import { moveBadges } from './kiosks/badges.js';
import { moveAccounts } from './sign-in/accounts.js';

/** What each feature must hear of, whichever process writes. */
const HOOKS: Hooks[] = [
  { erasing: forgetListings, ending: settleContacts },
  { merging: moveAccounts },
  { merging: moveBadges },
];

/** Opens a group's data. @throws {SoPaLError} As `Store.open` does. */
export function openGroup(options: StoreOptions): Promise<Store> {
  return Store.open(options, HOOKS);
}
