import type { Person } from '../protocol/bundle.js';
import type { App } from './apps/app.js';
import type { Tables } from './db/schema.js';
import type { Graph } from './graph/graph.js';
import { loadGraph } from './graph/load.js';
import { readSettings, type Settings } from './group/settings.js';
import { countingTies } from './group/ties.js';
import { type Change, lastChange, type Store } from './store.js';

const CACHED_NAMES = 200_000;
const NAMES_PER_QUERY = 5000;

/** What a server keeps in memory. The database is the truth, and its change log leads the way. */
export class Replica {
  graph!: Graph;
  settings!: Settings;
  readonly #store: Store;
  readonly #names = new Map<number, Person>();
  #apps: App[] = [];
  #revoked: Tables['revoked_keys'][] = [];
  #seq = -1;
  #running: Promise<void> = Promise.resolve();
  #waiting: Promise<void> | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Reads everything for the first time. */
  load(apps: App[]): Promise<void> {
    this.#apps = apps;
    return this.catchUp();
  }

  /** Resolves once every write that ended before this call shows here. Callers share a check. */
  catchUp(): Promise<void> {
    const check = (): Promise<void> => {
      this.#waiting = undefined;
      return this.#applyLog();
    };
    this.#waiting ??= this.#running.then(check, check);
    this.#running = this.#waiting;
    return this.#waiting;
  }

  revokedKeys(): string[] {
    const now = this.#store.now();
    return this.#revoked.filter((row) => row.expires_at > now).map((row) => row.public_key);
  }

  /** The ID and name of each person, in order. Both are empty for one erased a moment ago. */
  async names(people: ArrayLike<number>): Promise<Person[]> {
    const numbers = Array.from(people);
    const names = numbers.map((no) => this.#names.get(no));
    const missing = numbers.filter((_, i) => !names[i]);
    const found = new Map<number, Person>();
    const seq = this.#seq;
    for (let i = 0; i < missing.length; i += NAMES_PER_QUERY) {
      const rows = await this.#store.read
        .selectFrom('people')
        .select(['no', 'id', 'name'])
        .where('no', 'in', missing.slice(i, i + NAMES_PER_QUERY))
        .execute();
      for (const { no, id, name } of rows) found.set(no, { id, name: name ?? id });
    }
    if (this.#names.size > CACHED_NAMES) this.#names.clear();
    if (seq === this.#seq) for (const [no, name] of found) this.#names.set(no, name);
    return numbers.map((no, i) => names[i] ?? found.get(no) ?? { id: '', name: '' });
  }

  async #applyLog(): Promise<void> {
    const db = this.#store.read;
    const last = await lastChange(db);
    if (last === this.#seq) return;
    const writes = await db
      .selectFrom('changes')
      .select('list')
      .where('seq', '>', this.#seq)
      .where('seq', '<=', last)
      .orderBy('seq')
      .execute();
    const changes = writes.flatMap(({ list }) => JSON.parse(list) as Change[]);
    const whole = this.#seq >= 0 && writes.length === last - this.#seq;
    if (whole && changes.every(({ kind }) => kind !== 'everything')) {
      for (const change of changes) await this.#apply(change);
    } else {
      await this.#apply({ kind: 'everything' });
    }
    this.#seq = last;
  }

  async #apply(change: Change): Promise<void> {
    const db = this.#store.read;
    switch (change.kind) {
      case 'tie': {
        const { a, b } = change;
        const rows = await countingTies(db)
          .select('a')
          .where('a', '=', a)
          .where('b', '=', b)
          .execute();
        return this.graph.setTie(a, b, rows.length > 0);
      }
      case 'person':
        this.#names.delete(change.person);
        return this.#followItems(change.person);
      case 'item':
        return this.#followItems(change.person);
      case 'devices':
        this.#revoked = await db
          .selectFrom('revoked_keys')
          .selectAll()
          .orderBy('public_key')
          .execute();
        return;
      case 'settings':
        this.settings = await readSettings(db);
        return;
      case 'everything':
        this.graph = await loadGraph(db);
        this.#names.clear();
        await this.#apply({ kind: 'devices' });
        await this.#apply({ kind: 'settings' });
        return this.#followItems();
    }
  }

  /** Tells the apps that keep items in memory about one person's, or about everyone's. */
  async #followItems(person?: number): Promise<void> {
    for (const { name, follow } of this.#apps) {
      if (!follow) continue;
      let query = this.#store.read
        .selectFrom('items')
        .select(['person', 'value'])
        .where('app', '=', name);
      if (person !== undefined) query = query.where('person', '=', person);
      const items = await query.execute();
      if (person !== undefined && items.length === 0) follow(person, null);
      for (const item of items) follow(item.person, item.value);
    }
  }
}
