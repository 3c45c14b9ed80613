// Someone erased on request stays out, however a file names them.
import { cnOf } from '../../formats/identifiers.js';
import { nameWords } from '../../formats/names.js';
import type { KeyScope } from '../../formats/people/people.js';
import type { GroupSecret } from '../../protocol/capabilities.js';
import type { Writer } from '../db/store.js';
import { markErased } from '../group/erasure.js';
import { hashEmail, hashId, hashIdentifier } from '../group/tokens.js';
import type { Entry } from './identify.js';

/** Of the first and last name alone, as one paper has a middle name that the next leaves out. */
const hashName = (secret: GroupSecret, name: string): string =>
  hashIdentifier(
    secret,
    `name:${nameWords(name)
      .filter((_, at, all) => at === 0 || at === all.length - 1)
      .join(' ')}`,
  );
const hashKey = (secret: GroupSecret, scope: string, key: string): string =>
  hashIdentifier(secret, `key:${scope}:${key}`);

/** As a person is erased: keeps out their lasting IDs, and their name where it stands alone. */
export async function keepOutOfImports(
  writer: Writer,
  person: number,
  keepOut: boolean,
): Promise<void> {
  if (!keepOut) return;
  const { db, secret } = writer;
  const row = await db.selectFrom('people').selectAll().where('no', '=', person).executeTakeFirst();
  if (!row) return;
  const keys = await db
    .selectFrom('lasting_ids')
    .selectAll()
    .where('person', '=', person)
    .execute();
  const bylines = await db.selectFrom('bylines').selectAll().where('person', '=', person).execute();
  const names = [row, ...bylines].flatMap(({ name }) => name ?? []);
  await db.deleteFrom('bylines').where('person', '=', person).execute();
  if (names.length > 0) await db.deleteFrom('bylines').where('name', 'in', names).execute();
  for (const hash of new Set([
    ...keys.map(({ scope, key }) => hashKey(secret, scope, key)),
    ...names.map((name) => hashName(secret, name)),
  ])) {
    await markErased(writer, row.id, hash);
  }
}

export class KeptOut {
  private constructor(
    private readonly secret: GroupSecret,
    private readonly hashes: Set<string>,
  ) {}

  static async read({ db, secret }: Writer): Promise<KeptOut> {
    const rows = await db.selectFrom('erased').select('hash').execute();
    return new KeptOut(secret, new Set(rows.map(({ hash }) => hash)));
  }

  get isEmpty(): boolean {
    return this.hashes.size === 0;
  }

  hasName(name: string): boolean {
    return (
      !this.isEmpty && [hashName, hashId].some((hash) => this.hashes.has(hash(this.secret, name)))
    );
  }

  hasAddress(address: string): boolean {
    return [hashEmail, hashId].some((hash) => this.hashes.has(hash(this.secret, address)));
  }

  /** @param isBare Whether the file only names them, as it does a manager who has no row. */
  has({ id, email, hash, aliases, key }: Entry, isBare: boolean, scope?: KeyScope): boolean {
    const { secret, hashes } = this;
    const lasting = isBare ? id : scope?.trust === 'weak' ? null : key;
    return (
      [hashId(secret, id), email && hashId(secret, email), hash, ...aliases].some(
        (one) => one !== null && hashes.has(one),
      ) ||
      (!!scope && lasting !== null && hashes.has(hashKey(secret, scope.name, lasting))) ||
      (isBare && this.hasName(cnOf(id) ?? id))
    );
  }
}
