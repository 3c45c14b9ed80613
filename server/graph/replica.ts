import { setTimeout as sleep, setImmediate as yieldTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Person } from '../../protocol/bundle.js';
import { issuedEpochs } from '../../protocol/epochs.js';
import { SoPaLError } from '../../protocol/errors.js';
import type { News } from '../../protocol/news.js';
import { numberList } from '../db/lists.js';
import type { Tables } from '../db/schema.js';
import {
  type Change,
  lastChange,
  MAX_LISTED_CHANGES,
  readSecret,
  type Store,
} from '../db/store.js';
import { type Caller, deviceWithToken } from '../group/devices.js';
import { readSettings, type Settings } from '../group/settings.js';
import type { Tie } from '../group/ties.js';
import { Cache } from './cache.js';
import { Digests } from './digests.js';
import { Graph, type Layers } from './graph.js';
import type { Follower } from './items.js';
import { ItemFeed } from './items.js';
import { loadGraph } from './load.js';
import { queryLayers, whichCount } from './query.js';

const CACHED_NAMES = 50_000;
const CACHED_DEVICES = 50_000;
/** How long requests wait for a new graph, before they turn to the database instead. */
const PATIENCE_MS = 500;

/** What a server keeps in memory. The database is the truth, and its change log leads the way. */
export class Replica {
  /** Empty while `reloading`. `layers` and `neighbours` answer from the database meanwhile. */
  graph = Graph.fromPairs(0, []);
  settings!: Settings;
  /** What each member's devices were last told. The replica reports all changes but those of items. */
  readonly news = new Digests<Map<string, { stamp: string; news: Omit<News, 'now'> }>>();
  readonly #store: Store;
  readonly #names = new Cache<number, Person>(CACHED_NAMES);
  readonly #devices = new Cache<string, Caller>(CACHED_DEVICES);
  #feeds: ItemFeed[] = [];
  #revoked: Tables['revoked_keys'][] = [];
  #seq = -1;
  #running: Promise<void> = Promise.resolve();
  #waiting: Promise<void> | undefined;
  /** While the graph is out of date: the ties that have changed since it became so, in order. */
  #missed: (Tie & { counts: boolean })[] | undefined;
  #reload: { done: Promise<void>; brief: Promise<unknown> } | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The number of the last change that shows here. */
  get seq(): number {
    return this.#seq;
  }

  /** Whether the graph is being read, after a start or a large import. */
  get reloading(): boolean {
    return this.#missed !== undefined;
  }

  /** Reads everything for the first time, but does not wait out a large graph. */
  load(apps: Follower[]): Promise<void> {
    const followers = apps.filter((app) => app.follow);
    this.#feeds = followers.map((app) => new ItemFeed(this.#store.database, app));
    return this.refresh();
  }

  /** Resolves once every write that ended before this call shows here, in `graph` too. */
  async catchUp(): Promise<void> {
    await this.#check();
    await this.#reload?.done;
  }

  /** As `catchUp`, but it does not wait out a long reload of `graph`. */
  async refresh(): Promise<void> {
    await this.#check();
    await this.#reload?.brief;
  }

  /** Everyone within `depth` of `person`, or `undefined` if they are more than `limit`. */
  async layers(person: number, depth: number, limit = Infinity): Promise<Layers | undefined> {
    if (!this.reloading) return this.graph.layers(person, depth, limit);
    return queryLayers(this.#store.database, person, depth, limit);
  }

  /** A person's direct ties, in ascending order. */
  async neighbours(person: number): Promise<Int32Array> {
    return (await this.layers(person, 1))!.people.subarray(1);
  }

  /** Those that could still be in use in an epoch, so the list changes only with it or by a write. */
  revokedKeys(epoch: number): string[] {
    return this.#revoked
      .filter((row) => row.expires_at > 1000 * epoch)
      .map((row) => row.public_key);
  }

  async device(tokenHash: string): Promise<Caller | undefined> {
    const cached = this.#devices.get(tokenHash);
    if (cached) return cached;
    const { version } = this.#devices;
    const device = await deviceWithToken(this.#store.read, tokenHash);
    if (device) this.#devices.keep(tokenHash, device, version);
    return device;
  }

  /** The ID and name of each person, in order. Both are empty for one erased a moment ago. */
  async names(people: ArrayLike<number>): Promise<Person[]> {
    const numbers = Array.from(people);
    const names = numbers.map((no) => this.#names.get(no));
    const missing = numbers.filter((_, i) => !names[i]);
    if (missing.length === 0) return names as Person[];
    const { read, dialect } = this.#store.database;
    const { version } = this.#names;
    const rows = await read
      .selectFrom('people')
      .select(['no', 'id', 'name'])
      .where('no', 'in', numberList(dialect, missing))
      .execute();
    const found = new Map(rows.map(({ no, id, name }) => [no, { id, name: name ?? id }]));
    for (const [no, name] of found) this.#names.keep(no, name, version);
    return numbers.map((no, i) => names[i] ?? found.get(no) ?? { id: '', name: '' });
  }

  /** Applies the log. Callers in one turn of the event loop, or during one check, share the next. */
  #check(): Promise<void> {
    const check = async (): Promise<void> => {
      await yieldTurn();
      this.#waiting = undefined;
      await this.#applyLog();
      if (this.reloading) this.#startReload();
    };
    this.#waiting ??= this.#running.then(check, check);
    this.#running = this.#waiting;
    return this.#waiting;
  }

  async #applyLog(): Promise<void> {
    const last = await lastChange(this.#store.read);
    if (last === this.#seq) return;
    const changes = this.#seq < 0 ? undefined : await this.#changesUpTo(last);
    if (!changes || !(await this.#apply(changes))) await this.#applyEverything();
    this.#seq = last;
  }

  /** The changes not yet applied, or `undefined` if they are too many or the log has lost some. */
  async #changesUpTo(last: number): Promise<Change[] | undefined> {
    const writes = await this.#store.read
      .selectFrom('changes')
      .select('list')
      .where('seq', '>', this.#seq)
      .where('seq', '<=', last)
      .execute();
    const changes = writes.flatMap(({ list }) => JSON.parse(list) as Change[]);
    const whole = writes.length === last - this.#seq && changes.length <= 2 * MAX_LISTED_CHANGES;
    return whole && changes.every(({ kind }) => kind !== 'everything') ? changes : undefined;
  }

  /**
   * A change names only what to read again, so neither their order nor a repeat matters. Returns
   * false if a write too large to list has ended meanwhile.
   */
  async #apply(changes: Change[]): Promise<boolean> {
    const people = changes.flatMap((change) => ('person' in change ? change.person : []));
    const items = await Promise.all(this.#feeds.map((feed) => feed.read(people)));
    // An item may be from a later write. The ties are taken at least as far, or a seed that was
    // renewed to end a tie could be served over that very tie.
    const sofar = await this.#changesUpTo(await lastChange(this.#store.read));
    if (!sofar) return false;
    const ties = sofar.filter((change) => change.kind === 'tie');
    const counts = await whichCount(this.#store.database, ties);
    const depth = this.settings.maxLength / 2 - 1;
    for (const [i, { a, b }] of ties.entries()) {
      if (this.#missed) this.#missed.push({ a, b, counts: counts[i]! });
      else this.graph.setTie(a, b, counts[i]!);
      for (const end of [a, b]) this.news.touch(end, depth);
    }
    for (const tell of items) tell();
    for (const { person } of changes.filter((change) => change.kind === 'person')) {
      this.#names.forget(person);
      this.news.touch(person, 1);
    }
    if (changes.some(({ kind }) => kind === 'devices')) await this.#readDevices();
    if (changes.some(({ kind }) => kind === 'settings')) {
      this.settings = await readSettings(this.#store.read);
      this.news.clear();
    }
    return true;
  }

  async #applyEverything(): Promise<void> {
    const { read, secret } = this.#store;
    if ((await readSecret(read)).groupId !== secret.groupId) {
      throw new SoPaLError(
        'unavailable',
        'the database now holds another group: restart the server',
      );
    }
    this.#missed = [];
    // Or the old graph and the new would be in memory together.
    this.graph = Graph.fromPairs(0, []);
    this.#names.clear();
    this.news.clear();
    this.settings = await readSettings(read);
    await this.#readDevices();
    for (const feed of this.#feeds) await feed.readAll();
  }

  async #readDevices(): Promise<void> {
    this.#devices.clear();
    const [epoch] = issuedEpochs(this.settings.epochs, this.#store.now());
    const revoked = await this.#store.read
      .selectFrom('revoked_keys')
      .selectAll()
      .where('expires_at', '>', 1000 * epoch.start)
      .orderBy('public_key')
      .execute();
    if (!isDeepStrictEqual(revoked, this.#revoked)) this.news.clear();
    this.#revoked = revoked;
  }

  /** One that fails is started again by the next check. */
  #startReload(): void {
    if (this.#reload) return;
    const done = this.#reloadGraph().finally(() => {
      this.#reload = undefined;
    });
    const brief = Promise.race([done, sleep(PATIENCE_MS, undefined, { ref: false })]);
    this.#reload = { done, brief: brief.catch(() => {}) };
  }

  async #reloadGraph(): Promise<void> {
    while (this.#missed) {
      const missed = this.#missed;
      const graph = await loadGraph(this.#store.read);
      await this.#check();
      // Another large import has ended meanwhile, and the graph may hold half of it.
      if (missed !== this.#missed) continue;
      for (const { a, b, counts } of missed) graph.setTie(a, b, counts);
      this.graph = graph;
      this.#missed = undefined;
      this.news.clear();
    }
  }
}
