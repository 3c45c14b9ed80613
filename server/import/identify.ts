// Which person of the group each person of a reading is: by lasting ID, by ID or by address.
import { type RawBuilder, sql } from 'kysely';
import { parseEmail } from '../../formats/identifiers.js';
import type { Identity, KeyScope, People } from '../../formats/people/people.js';
import { batch } from '../db/lists.js';
import type { Writer } from '../db/store.js';
import { hashEmail, hashId, hashIdentifier } from '../group/tokens.js';
import { spans } from './bulk.js';

/** Someone in a reading. Those whom it marks as gone are numbered after the rest. */
export interface Entry extends Identity {
  index: number;
  /** The keyed hashes of `email`, and of any other identifiers. */
  hash: string | null;
  aliases: string[];
}

/** Someone in the group, with their lasting ID in the reading's scope. */
export interface Known {
  no: number;
  id: string;
  name: string | null;
  address: string | null;
  company: string | null;
  key: string | null;
}

export interface Match {
  entry: Entry;
  known?: Known;
  byKey: boolean;
  /** Whether the entry's ID is one that the operator has merged into another. */
  isMerged?: boolean;
  /** Whoever else has the entry's ID or its address. */
  rivals: Known[];
}

export function entryAt({ secret }: Writer, people: People, index: number): Entry {
  const { id, name, email: given, key, company } = people.identity(index);
  const email = given ?? parseEmail(id);
  const aliases = people.aliases.get(index)?.map((text) => hashIdentifier(secret, text)) ?? [];
  return { index, id, name, email, key, company, hash: email && hashEmail(secret, email), aliases };
}

export const addressOf = ({ id, address }: Known): string | null => address ?? parseEmail(id);

function likeness(name: string | null, address: string | null): string[] {
  return [name?.toLowerCase(), address?.split('@')[0]].filter((text) => text !== undefined);
}

/** Whether two have the same name or mailbox (1), only begin alike (0), or have nothing in common. */
function resemblance(entry: Identity, known: Known): 1 | 0 | -1 {
  const one = likeness(entry.name, entry.email ?? parseEmail(entry.id));
  const other = likeness(known.name, addressOf(known));
  if (entry.id === known.id || one.some((text) => other.includes(text))) return 1;
  const start = (text: string): string => text.split(/[\s._-]/)[0]!;
  return one.some((text) => other.map(start).includes(start(text))) ? 0 : -1;
}

const haveTwoNames = (entry: Entry, { name }: Known): boolean =>
  entry.name !== null && name !== null && entry.name.toLowerCase() !== name.toLowerCase();

export class Matcher {
  /** Undefined if the reading has no lasting IDs, or if they have proved to be of another series. */
  scope: KeyScope | undefined;
  /** Those whom a lasting ID has found. */
  readonly #found = new Set<number>();

  constructor(
    private readonly writer: Writer,
    private readonly people: People,
  ) {
    this.scope = people.keyScope;
  }

  /**
   * Two firms both number their staff from 1. So IDs count only if those who have them in the
   * group are, on the whole, the people of this reading.
   * @param isFamiliar Whether this source has been read before.
   */
  async weighKeys(isFamiliar: boolean): Promise<void> {
    const { scope, people } = this;
    if (!scope) return;
    let [agree, differ] = [0, 0];
    for (const span of spans(people.ids.length + people.gone.length)) {
      const entries = span.map((index) => people.identity(index));
      const byKey = await this.#byKey(entries);
      for (const entry of entries) {
        const known = byKey.get(entry.key!);
        if (!known) continue;
        const like = resemblance(entry, known);
        agree += Number(like > 0);
        differ += Number(like < 0);
        if (like >= 0 || scope.trust !== 'weak') this.#found.add(known.no);
      }
    }
    const isSlight = differ < 2 && isFamiliar && scope.trust === 'strong';
    if (scope.trust === 'certain' || agree >= differ || isSlight) return;
    this.scope = undefined;
    this.#found.clear();
    if (scope.trust === 'weak') return;
    people.findings.note(
      "the group has other people under this file's IDs, so its people were found by address alone",
    );
  }

  async match(entries: Entry[]): Promise<Match[]> {
    const byKey = await this.#byKey(entries);
    const byId = await this.withIds(entries.map(({ id }) => id));
    const byHash = await this.#withHashes(
      entries.flatMap(({ hash, aliases }) => (hash ? [hash, ...aliases] : aliases)),
    );
    const mergedAs = (id: string): string => hashId(this.writer.secret, id);
    const merged = await this.#withHashes(
      entries.flatMap(({ id }) => (byId.has(id) ? [] : mergedAs(id))),
    );
    return entries.map((entry) => {
      const joined = merged.size > 0 ? merged.get(mergedAs(entry.id)) : undefined;
      if (joined && (byKey.get(entry.key!)?.no === joined.no || !this.#isAnother(entry, joined))) {
        return { entry, known: joined, byKey: false, isMerged: true, rivals: [] };
      }
      const [same, owner] = [byId.get(entry.id), byHash.get(entry.hash!)];
      const keyed = this.#vouchedFor(entry, byKey.get(entry.key!), owner);
      // Between two other IDs an address proves nothing, as it may be reused.
      const isId = entry.email === entry.id || entry.email === owner?.id;
      const known =
        keyed ??
        [same, isId ? owner : undefined, ...entry.aliases.map((hash) => byHash.get(hash))].find(
          (one) => one && !this.#isAnother(entry, one),
        );
      const rivals = [same, owner].filter((one): one is Known => !!one && one.no !== known?.no);
      return { entry, known, byKey: keyed !== undefined, rivals };
    });
  }

  withIds(ids: string[]): Promise<Map<string, Known>> {
    return this.#look(ids, sql`people where people.id = batch.wanted`);
  }

  #withHashes(hashes: string[]): Promise<Map<string, Known>> {
    return this.#look(
      hashes,
      sql`identifiers cross join people
        where identifiers.hash = batch.wanted and people.no = identifiers.person`,
    );
  }

  /** A column that is just called "ID" may number the rows, so it needs a likeness besides. */
  #vouchedFor(entry: Entry, keyed?: Known, owner?: Known): Known | undefined {
    if (!keyed || this.scope?.trust !== 'weak') return keyed;
    const isOwners = owner && owner.no !== keyed.no && !haveTwoNames(entry, owner);
    return isOwners || resemblance(entry, keyed) < 0 ? undefined : keyed;
  }

  /** Whether `known` only used to have the address under which `entry` comes. */
  #isAnother(entry: Entry, known: Known): boolean {
    if (!this.scope || known.key === null || (entry.id === known.id && entry.id !== entry.email)) {
      return false;
    }
    if (entry.key === null) return this.#found.has(known.no) && haveTwoNames(entry, known);
    return entry.key !== known.key && (this.scope.trust !== 'weak' || haveTwoNames(entry, known));
  }

  #byKey(entries: Identity[]): Promise<Map<string, Known>> {
    return this.#look(
      this.scope ? entries.flatMap(({ key }) => key ?? []) : [],
      sql`lasting_ids as given cross join people
        where given.key = batch.wanted and given.scope = ${this.scope?.name}
        and people.no = given.person`,
    );
  }

  async #look(wanted: string[], join: RawBuilder<unknown>): Promise<Map<string, Known>> {
    if (wanted.length === 0) return new Map();
    const key = this.scope
      ? sql`(select min(key) from lasting_ids as own
          where own.person = people.no and own.scope = ${this.scope.name})`
      : sql`null`;
    const { rows } = await sql<Known & { wanted: string }>`
      select batch.wanted, people.no, people.id, people.name, address, company, ${key} as key
      from ${batch(this.writer, { wanted })} cross join ${join}`.execute(this.writer.db);
    return new Map(rows.map((row) => [row.wanted, row]));
  }
}
