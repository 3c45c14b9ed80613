import type { Database } from '../schema.js';

declare module '../schema.js' {
  interface Tables {
    /** `settings` is JSON; `secrets` is the rest of them, sealed. */
    providers: { id: string; kind: string; label: string; settings: string; secrets: string };
    /** A member's account at a provider. */
    accounts: {
      /** New at each sign-in, so that a fetch begun before it cannot write after it. */
      id: string;
      provider: string;
      person: number;
      /** The rows of `identifiers` that the sign-in proved. */
      subject_hash: string;
      email_hash: string | null;
      name: string | null;
      /** Sealed. Kept only while they serve to read ties. */
      tokens: string | null;
      due_at: number | null;
      fetched_at: number | null;
      /** The last fetch's error, as JSON. */
      problem: string | null;
    };
    /** Whom a provider last named as tied to a person. A tie lasts while either end has a row. */
    reported_ties: { provider: string; person: number; other: number };
    /** Sign-ins under way, sealed, under the hash of the random value that continues each. */
    pending_sign_ins: { hash: string; body: string; expires_at: number };
    /** People known through a provider, whom the operator has never listed. */
    unlisted: { person: number };
    /** The person who stands for an identifier that is known from address books alone. */
    stand_ins: { hash: string; person: number };
    /** `book` is chosen by the device. `size` counts the identifiers that it sent. */
    contact_books: { person: number; book: string; size: number };
    /** Keyed hashes, as in `identifiers`, of what a member's address book lists. */
    contact_listings: { person: number; hash: string; book: string };
  }
}

export function signIn(dialect: Database['dialect']): string {
  const clustered = dialect === 'sqlite' ? 'without rowid' : '';
  const person = 'integer not null references people (no) on delete cascade';
  const provider = 'text not null references providers (id) on delete cascade';
  return `
    create table providers (
      id text primary key, kind text not null, label text not null,
      settings text not null, secrets text not null);
    create table accounts (
      id text primary key, provider ${provider}, person ${person},
      subject_hash text not null, email_hash text, name text, tokens text,
      due_at bigint, fetched_at bigint, problem text, unique (person, provider));
    create index accounts_due on accounts (due_at);
    create table reported_ties (
      provider ${provider}, person ${person}, other ${person},
      primary key (person, provider, other)) ${clustered};
    create index reported_ties_other on reported_ties (other);
    create table pending_sign_ins (
      hash text primary key, body text not null, expires_at bigint not null);
    create table unlisted (person ${person} primary key);
    create table stand_ins (hash text primary key, person ${person} unique);
    create table contact_books (
      person ${person}, book text not null, size integer not null, primary key (person, book));
    create table contact_listings (
      person ${person}, hash text not null, book text not null,
      primary key (person, hash, book)) ${clustered};
    create index contact_listings_hash on contact_listings (hash, person)`;
}
