declare module '../schema.js' {
  interface Tables {
    /** A code follows from `salt` and a key that is not in the database. Only its hash is here. */
    badges: { hash: string; person: number; salt: string };
  }
}

export function kiosks(): string {
  return `
    create table badges (
      hash text primary key, person integer not null references people (no) on delete cascade,
      salt text not null);
    create index badges_person on badges (person)`;
}
