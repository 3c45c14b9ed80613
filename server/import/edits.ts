// What a reading changes about the people who are there already.
import { sql } from 'kysely';
import { type Findings, quote } from '../../formats/findings.js';
import { batch } from '../db/lists.js';
import type { Writer } from '../db/store.js';
import { noteChange, portions } from './bulk.js';
import { addressOf, type Known, type Match, type Matcher } from './identify.js';
import type { Journal } from './journal.js';

export type Details = Pick<Known, 'id' | 'name' | 'address' | 'company'>;

/** Gives people new details. IDs may pass from one of them to another. */
export async function writeDetails(writer: Writer, rows: Omit<Known, 'key'>[]): Promise<void> {
  for (const isFinal of [false, true]) {
    for (const some of portions(rows)) {
      const column = (name: keyof Details): (string | null)[] => some.map((row) => row[name]);
      const given = batch(writer, {
        no: some.map(({ no }) => no),
        id: column('id'),
        name: column('name'),
        address: column('address'),
        company: column('company'),
      });
      // No ID that was tidied starts with a space.
      await (isFinal
        ? sql`update people
            set id = batch.id, name = batch.name, address = batch.address, company = batch.company
            from ${given} where people.no = batch.no`
        : sql`update people set id = ' ' || people.no
            from ${given} where people.no = batch.no and people.id <> batch.id`
      ).execute(writer.db);
    }
  }
  for (const { no } of rows) noteChange(writer, { kind: 'person', person: no });
}

export class Edits {
  readonly #edits = new Map<number, { was: Known; now: Details }>();
  /** Those whose ID or address the reading gives to someone else. */
  readonly #rivals: (Match & { rival: Known })[] = [];

  constructor(private readonly findings: Findings) {}

  #edit(was: Known, change: Partial<Details>): void {
    const { id, name, address, company } = this.#edits.get(was.no)?.now ?? was;
    this.#edits.set(was.no, { was, now: { id, name, address, company, ...change } });
  }

  /** Works out what follows from one match. */
  plan(match: Match): void {
    const { entry, known, byKey, rivals } = match;
    for (const rival of rivals) this.#rivals.push({ ...match, rival });
    if (!known || match.isMerged) return;
    if (entry.name !== null && entry.name !== known.name) this.#edit(known, { name: entry.name });
    const { company, email } = entry;
    if (company !== null && company !== known.company) this.#edit(known, { company });
    const old = addressOf(known);
    const isOwnWord = byKey || entry.id === known.id || old === null;
    if (email !== null && email !== old && isOwnWord) {
      this.#edit(known, known.id === old ? { id: email, address: null } : { address: email });
    } else if (known.id !== entry.id && entry.key === null) {
      const note = `${quote(entry.id)} is in the group already, with the ID ${quote(known.id)}`;
      this.findings.note(note, 'people known by another ID');
    }
  }

  /** Frees the IDs and addresses that have passed to others, or else leaves them where they are. */
  async #settleRivals(matcher: Matcher, isListed: (person: number) => boolean): Promise<void> {
    const keys = this.#rivals.flatMap(({ rival }) => rival.key ?? []);
    const taken = new Set<string>();
    for (const some of portions(keys)) {
      for (const id of (await matcher.withIds(some)).keys()) taken.add(id);
    }
    for (const { entry, known, rival } of this.#rivals) {
      const now = this.#edits.get(rival.no)?.now ?? rival;
      const wanted = known ? this.#edits.get(known.no)?.now.id : entry.id;
      if (now.address === entry.email && now.address !== null && !isListed(rival.no)) {
        this.#edit(rival, { address: null });
      }
      if (now.id !== wanted) continue;
      if (rival.key !== null) {
        this.#edit(rival, { id: taken.has(rival.key) ? `${rival.key} #${rival.no}` : rival.key });
        const note = `${quote(wanted)} is now someone else's; its former holder has the ID ${quote(this.#edits.get(rival.no)!.now.id)}`;
        this.findings.note(note, 'addresses that were given to someone else');
      } else if (known) {
        this.#edit(known, { id: known.id, address: wanted });
        const note = `${quote(known.id)} has the new address ${quote(wanted)}, which is the ID of another person; if they are one, use admin merge`;
        this.findings.note(note, 'people who may be in the group twice');
      }
    }
  }

  /** Returns how many have a new name, and who had which address before. */
  async write(
    writer: Writer,
    journal: Journal,
    matcher: Matcher,
    isListed: (person: number) => boolean,
  ): Promise<{ renamed: number; moved: { person: number; address: string }[] }> {
    await this.#settleRivals(matcher, isListed);
    const edits = [...this.#edits.values()];
    await journal.steps(
      'edited',
      edits.map(({ was: { no, id, name, address, company } }) => ({
        person: no,
        value: JSON.stringify({ id, name, address, company }),
      })),
    );
    await writeDetails(
      writer,
      edits.map(({ was, now }) => ({ no: was.no, ...now })),
    );
    return {
      renamed: edits.filter(({ was, now }) => was.name !== now.name).length,
      moved: edits.flatMap(({ was, now }) => {
        const [address, next] = [addressOf(was), addressOf({ ...was, ...now })];
        return address && next && address !== next ? [{ person: was.no, address }] : [];
      }),
    };
  }
}
