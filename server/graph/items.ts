import { setImmediate as yieldTurn } from 'node:timers/promises';
import type { SelectQueryBuilder } from 'kysely';
import { numberList } from '../db/lists.js';
import type { Database, Tables } from '../db/schema.js';

const ITEMS_PER_QUERY = 10_000;

/** Whoever keeps the items of one name in memory. */
export interface Follower {
  name: string;
  /** Called for each item at start, and on every change. */
  follow?: (person: number, item: string | null) => void;
}

/** Keeps one app's copy of its items in step with the database. */
export class ItemFeed {
  readonly #database: Database;
  readonly #app: Follower;
  /** Those whose item the app has, so that it can be told when one has gone. */
  readonly #holders = new Set<number>();

  constructor(database: Database, app: Follower) {
    this.#database = database;
    this.#app = app;
  }

  /** Reads the items of `people` again. Returns the step that tells the app. */
  async read(people: number[]): Promise<() => void> {
    if (people.length === 0) return () => {};
    const listed = numberList(this.#database.dialect, people);
    const rows = await this.#items().where('person', 'in', listed).execute();
    const items = new Map(rows.map(({ person, value }) => [person, value]));
    return () => {
      for (const person of new Set(people)) this.#tell(person, items.get(person) ?? null);
    };
  }

  /** Reads everyone's items again, and tells the app as it goes. */
  async readAll(): Promise<void> {
    const gone = new Set(this.#holders);
    for (let after = -1; ; await yieldTurn()) {
      const items = await this.#items()
        .where('person', '>', after)
        .orderBy('person')
        .limit(ITEMS_PER_QUERY)
        .execute();
      for (const { person, value } of items) {
        gone.delete(person);
        this.#tell(person, value);
      }
      if (items.length < ITEMS_PER_QUERY) break;
      after = items.at(-1)!.person;
    }
    for (const person of gone) this.#tell(person, null);
  }

  #items(): SelectQueryBuilder<Tables, 'items', { person: number; value: string }> {
    const items = this.#database.read.selectFrom('items').select(['person', 'value']);
    return items.where('app', '=', this.#app.name);
  }

  #tell(person: number, item: string | null): void {
    if (item !== null) this.#holders.add(person);
    else if (!this.#holders.delete(person)) return;
    this.#app.follow?.(person, item);
  }
}
