import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { codeOf } from '../../protocol/errors.js';
import type { Tables } from '../db/schema.js';
import type { Store, Writer } from '../db/store.js';
import { saveAccount } from './accounts.js';
import { withBestAddress } from './owners.js';
import { connectTo, openProvider, type Provider, requireProvider } from './providers.js';
import { lapseReports, refreshAccount, takeDueAccount } from './refresh.js';
import type { Connection, SignedIn } from './sources/source.js';
import { openWeb } from './sources/web.js';

const CHECK_EVERY_MS = 60_000;
/** How long a provider's discovery document is relied on. */
const CONNECTION_MS = 3_600_000;
/** A sign-in waits this long for its ties. After that they arrive with a later sync. */
const FIRST_FETCH_MS = 5000;

export interface Connected {
  provider: Provider;
  connection: Connection;
}

/** A running server's dealings with providers. */
export class SignIn {
  /** How long a device's request waits for a provider. The device itself hangs up after 30 s. */
  patienceMs = 20_000;
  readonly #stop = new AbortController();
  readonly #connected = new Map<string, Connected & { version: string }>();
  readonly #fetches = new Set<Promise<void>>();
  readonly #timer: NodeJS.Timeout;
  #round: Promise<void> | undefined;

  constructor(
    readonly store: Store,
    private readonly log: Logger,
  ) {
    this.#timer = setInterval(() => void this.refreshDue(), CHECK_EVERY_MS).unref();
  }

  /** The provider with this id or, given none, the only one. */
  async connect(id?: string): Promise<Connected> {
    const row = await requireProvider(this.store.read, id);
    const version = JSON.stringify([row, Math.floor(this.store.now() / CONNECTION_MS)]);
    const known = this.#connected.get(row.id);
    if (known?.version === version) return known;
    const provider = openProvider(this.store, row);
    const connection = connectTo(provider, openWeb(this.#stop.signal));
    this.#connected.set(row.id, { provider, connection, version });
    return { provider, connection };
  }

  /** Links an account to the person whom `whose` names in the same write, and reads its ties. */
  async link(
    { provider, connection }: Connected,
    account: SignedIn,
    whose: (writer: Writer, account: SignedIn) => Promise<number>,
  ): Promise<number> {
    const row = await this.store.write(async (writer) => {
      const chosen = await withBestAddress(writer, account, provider.settings.domains);
      const person = await whose(writer, chosen);
      return saveAccount(writer, provider.id, person, chosen, Boolean(connection.ties));
    });
    if (connection.ties) {
      await Promise.race([this.#refresh(row), delay(FIRST_FETCH_MS, undefined, { ref: false })]);
    }
    return row.person;
  }

  /** Reads the ties of every account whose time has come, one after another. */
  refreshDue(): Promise<void> {
    const round = async (): Promise<void> => {
      await lapseReports(this.store);
      while (!this.#stop.signal.aborted) {
        const row = await takeDueAccount(this.store);
        if (!row) return;
        await this.#refresh(row);
      }
    };
    this.#round ??= round()
      .catch((error: unknown) => this.#report(codeOf(error)))
      .finally(() => {
        this.#round = undefined;
      });
    return this.#round;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#stop.abort();
    await Promise.all([this.#round, ...this.#fetches]);
  }

  #refresh(row: Tables['accounts']): Promise<void> {
    const connect = async (): Promise<Connection> => (await this.connect(row.provider)).connection;
    const fetch = refreshAccount(this.store, row, connect, this.#stop.signal)
      .catch((error: unknown) => codeOf(error) ?? 'server-error')
      .then((code) => {
        if (code) this.#report(code, row.provider);
        this.#fetches.delete(fetch);
      });
    this.#fetches.add(fetch);
    return fetch;
  }

  #report(code: string | undefined, provider?: string): void {
    this.log.warn({ code, provider }, "a provider's ties could not be read");
  }
}
