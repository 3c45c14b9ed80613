import { setImmediate as yieldTurn } from 'node:timers/promises';
import { numberList } from '../db/lists.js';
import type { Database } from '../db/schema.js';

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

  /** Reads the items of `people` again, or everyone's. */
  async update(people?: number[]): Promise<void> {
    if (people?.length === 0) return;
    const { read, dialect } = this.#database;
    const gone = new Set(people ?? this.#holders);
    for (let after = -1; ; await yieldTurn()) {
      const items = await read
        .selectFrom('items')
        .select(['person', 'value'])
        .where('app', '=', this.#app.name)
        .where('person', '>', after)
        .$if(people !== undefined, (query) =>
          query.where('person', 'in', numberList(dialect, people!)),
        )
        .orderBy('person')
        .limit(ITEMS_PER_QUERY)
        .execute();
      for (const { person, value } of items) {
        gone.delete(person);
        this.#holders.add(person);
        this.#app.follow?.(person, value);
      }
      if (items.length < ITEMS_PER_QUERY) break;
      after = items.at(-1)!.person;
    }
    for (const person of gone) if (this.#holders.delete(person)) this.#app.follow?.(person, null);
  }
}
