// A member's address books. Identifiers go to the server; names stay in the profile.
import { z } from 'zod';
import { toBase64Url } from '../protocol/bytes.js';
import { sha256 } from '../protocol/ciphers.js';
import { SoPaLError } from '../protocol/errors.js';
import { type ContactSummary, contactSummarySchema, MAX_IDENTIFIERS } from '../protocol/sign-in.js';
import type { Client } from './client.js';

const path = '/v1/account/contacts';

export interface ContactEntry {
  name?: string | null;
  /** `email:ada@example.com` or `linkedin:ada-example`, in lower case. */
  identifiers: string[];
}

/** What an upload lets others learn, to be shown before it. */
export function uploadNotice(selfReportedTies: boolean): string[] {
  return [
    'Only e-mail addresses and profile links are sent. The server keeps them as keyed hashes, so its operator could check whether you list a given address. Names stay on this device.',
    'A member who lists you too becomes your tie, and so learns that you list them. Other members whom you list are not told, and come no nearer.',
    selfReportedTies
      ? 'Self-reported ties are on: anyone you list who is not a member becomes your tie. A member nearby who lists the same person, truly or not, learns that you do.'
      : 'People who are not members make no ties, unless the operator turns on self-reported ties. Then a member nearby who lists the same person would learn that you do.',
  ];
}

/** Uploads an address book, in place of the last one with the name `book`. */
export async function uploadContacts(
  client: Client,
  book: string,
  contacts: ContactEntry[],
): Promise<{ identifiers: number }> {
  const { membership } = client;
  const named = new Map<string, string | undefined>();
  for (const { name, identifiers } of contacts) {
    for (const identifier of identifiers)
      named.set(identifier, named.get(identifier) ?? name ?? undefined);
  }
  if (named.size > MAX_IDENTIFIERS) {
    const limit = MAX_IDENTIFIERS.toLocaleString('en');
    throw new SoPaLError('too-large', `the address book has more than ${limit} addresses`);
  }
  // The order of a file follows its names, so it is not passed on.
  const identifiers = [...named.keys()].sort();
  const body = { book: toBase64Url(sha256(book)), identifiers };
  const reply = z.object({ ids: z.array(z.string()).length(identifiers.length) });
  const { ids } = await membership.api.json({ method: 'PUT', path, body }, reply);
  const names = identifiers.map((identifier, at) => [
    ids[at],
    named.get(identifier) ?? identifier.replace(/^\w+:/, ''),
  ]);
  await membership.setContactNames({ ...membership.contactNames, ...Object.fromEntries(names) });
  await membership.sync();
  return { identifiers: identifiers.length };
}

export function contactSummary(client: Client): Promise<ContactSummary> {
  return client.membership.api.json({ method: 'GET', path }, contactSummarySchema);
}

/** Removes all of the member's address books, and the ties that came from them. */
export async function removeContacts(client: Client): Promise<void> {
  const { membership } = client;
  await membership.api.call({ method: 'DELETE', path });
  await membership.setContactNames({});
  await membership.sync();
}
