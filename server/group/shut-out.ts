import { SoPaLError } from '../../protocol/errors.js';
import type { Db } from '../db/schema.js';
import { isBarred } from './departed.js';
import type { Holder } from './people.js';
import { refuseSuspended } from './suspension.js';

/**
 * Refuses the sign-in of someone who is suspended, or who was removed and whom the operator has
 * not listed again. That a colleague's provider names them does not count.
 * @param known Those whom the account already stands for.
 * @param hashes The account's and its address's, as in `identifiers`.
 * @throws {SoPaLError} `suspended` or `not-admitted`.
 */
export async function refuseShutOut(
  db: Db,
  known: Holder[],
  hashes: (string | null)[],
): Promise<void> {
  for (const { no } of known) await refuseSuspended(db, no);
  if (known.some(({ onRoster, joined_at }) => onRoster || joined_at !== null)) return;
  const given = hashes.filter((hash) => hash !== null);
  if (given.length === 0 || !(await isBarred(db, given))) return;
  const message = 'you were removed from this group: ask its operator to add you';
  throw new SoPaLError('not-admitted', message);
}
