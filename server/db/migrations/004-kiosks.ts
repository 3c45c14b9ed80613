declare module '../schema.js' {
  interface Tables {
    /** A code follows from `salt` and a key that is not in the database. Only its hash is here. */
    badges: { hash: string; person: number; salt: string };
    /** What a kiosk waits to hear from a phone. A row goes once it is collected, or at expiry. */
    phone_answers: {
      ticket_hash: string;
      person: number | null;
      problem: string | null;
      expires_at: number;
    };
  }
}

export function kiosks(): string {
  const person = 'integer references people (no) on delete cascade';
  return `
    create table badges (hash text primary key, person ${person} not null, salt text not null);
    create index badges_person on badges (person);
    create table phone_answers (
      ticket_hash text primary key, person ${person}, problem text, expires_at bigint not null)`;
}
