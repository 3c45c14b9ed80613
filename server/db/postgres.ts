import { Kysely, PostgresDialect, type PostgresPoolClient, sql } from 'kysely';
import pg from 'pg';
import { codeOf, SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Database, Db, Row } from './schema.js';
import { busy, diskFull, inTransaction, oneAtATime } from './transaction.js';

const CHANNEL = 'social_pal';
const READERS = 8;
const RECONNECT_MS = 500;
/** The SQLSTATE classes of a lost connection, exhausted resources and a shutdown. */
const OUT_OF_SERVICE = /^(08|53|57|58)/;

/** Times and counts fit a double, and SQLite gives them as numbers too. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.NUMERIC, Number);

function unavailable(cause: unknown): SoPaLError {
  // Node gives an aggregate without a message when every address of a name refuses.
  const [first = cause] = cause instanceof AggregateError ? cause.errors : [];
  return wrapError('unavailable', 'the database cannot be reached', first);
}

function explain(error: unknown): unknown {
  if (!(error instanceof pg.DatabaseError)) return unavailable(error);
  const code = codeOf(error) ?? '';
  if (code === '55P03') return busy();
  if (code === '53100') return diskFull(error);
  if (code === '22021' || code === '22P05') {
    return new SoPaLError('bad-request', 'text cannot hold a null character');
  }
  return OUT_OF_SERVICE.test(code) ? unavailable(error) : error;
}

function connect(config: pg.PoolConfig): Db {
  const pool = new pg.Pool({ ...config, allowExitOnIdle: true });
  // The next query reports a broken connection, and the pool replaces it.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  const lend = async (): Promise<PostgresPoolClient> => {
    const client = await pool.connect().catch((error: unknown) => {
      throw unavailable(error);
    });
    let broken = false;
    const query = (text: string, values: unknown[]): Promise<pg.QueryResult> =>
      client.query(text, values).catch((cause: unknown) => {
        const error = explain(cause);
        broken ||= codeOf(error) === 'unavailable';
        throw error;
      });
    return { query, release: () => client.release(broken) } as unknown as PostgresPoolClient;
  };
  return new Kysely({
    dialect: new PostgresDialect({ pool: { connect: lend, end: () => pool.end() } }),
  });
}

/**
 * One lock for the whole group, held until the commit, keeps the change log in commit order. The
 * keepalives free it within a minute if its holder's machine vanishes.
 */
async function lock(db: Db, deadline: number): Promise<void> {
  const waitMs = Math.min(Math.max(1, Math.ceil(deadline - performance.now())), 2 ** 31 - 1);
  await sql`
    begin isolation level read committed;
    set local tcp_keepalives_idle = 15; set local tcp_keepalives_interval = 5;
    set local lock_timeout = ${sql.lit(waitMs)};
    select pg_advisory_xact_lock(hashtext(${sql.lit(CHANNEL)}), hashtext(current_schema()));
    set local lock_timeout = default`.execute(db);
}

/** Calls `listener` on each notification, and on each connection, since some may have been missed. */
function listen(config: pg.ClientConfig, listener: () => void): () => void {
  let client: pg.Client;
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;
  const dial = (): void => {
    const own = new pg.Client(config);
    const hangUp = (): void => void own.end().catch(() => {});
    client = own;
    own.on('notification', listener).on('error', hangUp);
    own.once('end', () => {
      if (!stopped) timer = setTimeout(dial, RECONNECT_MS * (1 + Math.random()));
    });
    own
      .connect()
      .then(() => own.query(`listen ${CHANNEL}`))
      .then(listener, hangUp);
  };
  dial();
  return () => {
    stopped = true;
    clearTimeout(timer);
    client.end().catch(() => {});
  };
}

/** Opens a pool for reading and a connection for writing. Neither connects until it is used. */
export function openPostgres(url: string): Database {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new SoPaLError('bad-store', "the database's URL must start with postgres://");
  }
  const config: pg.ClientConfig = {
    connectionString: url,
    fallback_application_name: 'social-pal',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    types,
  };
  const read = connect({ ...config, max: READERS });
  const writer = connect({ ...config, max: 1 });
  return {
    dialect: 'postgres',
    read,
    // After a swallowed error, `notify` fails, where `commit` alone would quietly roll back.
    transact: oneAtATime(writer, lock, `notify ${CHANNEL}; commit`),
    snapshot: (action) =>
      inTransaction(
        read,
        (db) => sql`begin isolation level repeatable read read only`.execute(db),
        action,
      ),
    async *scan(db, table, batch) {
      await sql`declare scan no scroll cursor for select * from ${sql.table(table)}`.execute(db);
      for (;;) {
        const { rows } = await sql<Row>`fetch ${sql.lit(batch)} from scan`.execute(db);
        if (rows.length === 0) break;
        yield rows;
      }
      await sql`close scan`.execute(db);
    },
    watch: (listener) => listen(config, listener),
    async close() {
      await Promise.all([read.destroy(), writer.destroy()]);
    },
  };
}
