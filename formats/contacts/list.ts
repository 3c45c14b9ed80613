import { SoPaLError } from '../../protocol/errors.js';

const MAX_CONTACTS = 50_000;

/** One card or row of an address book. */
export interface Contact {
  name: string | null;
  /** Lower-cased and distinct, in the order of the file. */
  emails: string[];
  /** All that may leave the device: `email:ada@example.com`, `linkedin:ada-example`. */
  identifiers: string[];
}

/** Collects contacts, up to the limit. */
export class ContactList {
  readonly contacts: Contact[] = [];

  checkRoom(count: number): void {
    if (count <= MAX_CONTACTS) return;
    const limit = MAX_CONTACTS.toLocaleString('en');
    throw new SoPaLError('too-large', `it holds more than the limit of ${limit} contacts`);
  }

  add(name: string, addresses: string[], slugs: string[]): void {
    this.checkRoom(this.contacts.length + 1);
    const emails = [...new Set(addresses)];
    const identifiers = [
      ...emails.map((email) => `email:${email}`),
      ...new Set(slugs.map((slug) => `linkedin:${slug}`)),
    ];
    this.contacts.push({ name: name || null, emails, identifiers });
  }
}
