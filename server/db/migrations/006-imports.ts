import type { Database } from '../schema.js';

/** The kinds of source that list people. */
export type ReadingKind = 'file' | 'directory';

/** Starts the ID of an author who is not on the roster, and the `hash` of their row in `stand_ins`. */
export const AUTHOR_PREFIX = 'author:';

/** What an import did to one person. `undo.ts` says what `value` holds for each. */
export type UndoStep =
  | 'edited'
  | 'gained-identifier'
  | 'lost-identifier'
  | 'gained-key'
  | 'lost-key'
  | 'listed'
  | 'suspended'
  | 'readmitted'
  | 'merged';

declare module '../schema.js' {
  interface Tables {
    /** A staff number or a directory's ID. `scope` names the series that it is from. */
    lasting_ids: { scope: string; key: string; person: number };
    /** The numbers of all whom a source has ever listed, packed. Null if it predates this table. */
    listings: { kind: ReadingKind; name: string; people: string | null };
    /**
     * A name as a bibliography or a programme spells it, with the numbers of its works as JSON.
     * `person` is null if it fits several. Rows that are `replaced` wait only for an undo.
     */
    bylines: {
      source: number;
      replaced: 0 | 1;
      name: string;
      works: string;
      person: number | null;
    };
    /** What the import numbered `run` changed about people who were there before it. */
    undo_steps: { run: number; person: number; step: UndoStep; value: string };
    undo_ties: { run: number; a: number; b: number; added: 0 | 1 };
  }
}

export function imports(dialect: Database['dialect']): string {
  const clustered = dialect === 'sqlite' ? 'without rowid' : '';
  const person = 'integer not null references people (no) on delete cascade';
  return `
    create table lasting_ids (
      scope text not null, key text not null, person ${person},
      primary key (key, scope)) ${clustered};
    create index lasting_ids_person on lasting_ids (person);
    create table listings (
      kind text not null, name text not null, people text, primary key (kind, name));
    insert into listings (kind, name) select kind, name from sources
      where kind = 'file' and exists (
        select 1 from actions where actions.kind = 'import'
        and substr(detail, 1, length(sources.name) + 2) = sources.name || ': ');
    create table bylines (
      source integer not null references sources (no) on delete cascade, replaced integer not null,
      name text not null, works text not null,
      person integer references people (no) on delete set null,
      primary key (source, replaced, name));
    create index bylines_person on bylines (person);
    create table undo_steps (
      run integer not null, person ${person}, step text not null, value text not null);
    create index undo_steps_person on undo_steps (person);
    create table undo_ties (
      run integer not null, a ${person}, b ${person}, added integer not null,
      primary key (a, b, run)) ${clustered};
    create index undo_ties_b on undo_ties (b)`;
}
