// Who may join, and which person an account belongs to.

import { SoPaLError } from '../../protocol/errors.js';
import type { Writer } from '../db/store.js';
import { claim, holderOf } from '../group/identifiers.js';
import type { Holder, PersonRow } from '../group/people.js';
import { personNumbered } from '../group/people.js';
import { refuseShutOut } from '../group/shut-out.js';
import { refuseSuspended } from '../group/suspension.js';
import { hashEmail } from '../group/tokens.js';
import { addOwner, hashesOf, isErased } from './owners.js';
import type { Provider } from './providers.js';
import type { SignedIn } from './sources/source.js';

/** Those whom the account's own identifier and its address already stand for, in that order. */
async function knownAs(writer: Writer, account: SignedIn): Promise<Holder[]> {
  const { subject, email } = hashesOf(writer.secret, account);
  const found = [await holderOf(writer.db, subject), await holderOf(writer.db, email)];
  return found.filter((holder) => holder !== undefined);
}

function checkRule({ settings }: Provider, account: SignedIn, known: Holder[]): void {
  const { admit, domains } = settings;
  if (admit === 'anyone') return;
  if (account.email === null) {
    const message =
      'the provider has no verified e-mail address for you: verify one there, or ask for an invite';
    throw new SoPaLError('email-unverified', message);
  }
  if (admit === 'domains' && !domains.includes(account.domain ?? '')) {
    throw new SoPaLError(
      'not-admitted',
      `the address ${account.email} is not in a domain that may join`,
    );
  }
  if (admit === 'roster' && !known.some(({ onRoster }) => onRoster)) {
    const message = `the address ${account.email} is not on this group's list: ask its operator to add you`;
    throw new SoPaLError('not-admitted', message);
  }
}

async function adopt(writer: Writer, person: number, account: SignedIn): Promise<PersonRow> {
  const { db, secret, changes } = writer;
  const { subject, email } = hashesOf(secret, account);
  let no = await claim(writer, person, subject);
  if (email !== null) no = await claim(writer, no, email);
  const { onRoster, ...row } = (await personNumbered(db, no))!;
  // The operator's name for someone stands. Anyone else has the name they give themselves.
  const own = row.name === null || (!onRoster && row.joined_at === null);
  if (!own || account.name === null) return row;
  await db.updateTable('people').set({ name: account.name }).where('no', '=', no).execute();
  changes.push({ kind: 'person', person: no });
  return { ...row, name: account.name };
}

/**
 * The person behind an account, added if they are new. It does not make them a member.
 * @throws {SoPaLError} `not-admitted`, `suspended` or `email-unverified`.
 */
export async function admit(
  writer: Writer,
  provider: Provider,
  account: SignedIn,
): Promise<PersonRow> {
  const known = await knownAs(writer, account);
  if (known.length === 0 && (await isErased(writer, account))) {
    const message = 'you left this group or were removed from it: ask its operator to add you';
    throw new SoPaLError('not-admitted', message);
  }
  const others = (account.aliases ?? []).map((address) => hashEmail(writer.secret, address));
  const { subject, email } = hashesOf(writer.secret, account);
  await refuseShutOut(writer.db, known, [subject, email, ...others]);
  if (known.every(({ joined_at }) => joined_at === null)) checkRule(provider, account, known);
  return adopt(writer, known[0]?.no ?? (await addOwner(writer, account)), account);
}

/** Makes an account a member's own. @throws {SoPaLError} `account-taken` or `suspended`. */
export async function admitAs(writer: Writer, member: number, account: SignedIn): Promise<number> {
  const known = await knownAs(writer, account);
  if (known.some(({ no, joined_at }) => no !== member && joined_at !== null)) {
    throw new SoPaLError('account-taken', "that account, or its address, is another member's");
  }
  // Linking would merge the two, and so lend a member the ties of someone who is shut out.
  for (const { no } of known) await refuseSuspended(writer.db, no);
  return (await adopt(writer, member, account)).no;
}
