import { EventEmitter } from 'node:events';
import type { Hosting } from '../../device/contracts/app.js';
import { messageOf } from '../../protocol/errors.js';
import { announceServer } from '../network/server-announcer.js';

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 30_000;
/** A server that lived this long is restarted at once when it dies. */
const STEADY_MS = 60_000;

export interface ServerPlace {
  dataDir: string;
  host: string;
  port: number;
}

export interface ServerProcess {
  port: number;
  close(): Promise<void>;
}

/** Starts a server and resolves once it listens. `onDeath` is for an end that nobody asked for. */
export type LaunchServer = (place: ServerPlace, onDeath: () => void) => Promise<ServerProcess>;

/** Runs the server in this process, announced so that members can find it at a new address. */
export async function serveInProcess(place: ServerPlace): Promise<ServerProcess> {
  const { startServer } = await import('../../server/server.js');
  const server = await startServer(place);
  const announcer = announceServer(server, place.host);
  return { port: server.port, close: () => announcer.close().finally(server.close) };
}

/** Keeps the group's server running on this computer. */
export class Supervisor extends EventEmitter<{ change: [] }> {
  state: Hosting = { status: 'restarting', reason: null };
  #server: ServerProcess | undefined;
  #starting: Promise<unknown> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #delay = FIRST_RETRY_MS;
  #closed = false;

  constructor(
    private readonly launch: LaunchServer,
    readonly place: ServerPlace,
  ) {
    super();
  }

  /** One attempt. Once the server has listened, it keeps that port. */
  async start(): Promise<void> {
    const since = Date.now();
    this.#server = await this.launch({ ...this.place }, () => {
      this.#server = undefined;
      if (Date.now() - since > STEADY_MS) this.#delay = FIRST_RETRY_MS;
      this.#retry({ status: 'restarting', reason: null });
    });
    this.place.port = this.#server.port;
    this.#report({ status: 'running', reason: null });
  }

  /** Resolves after the first attempt, and if that failed goes on trying. */
  async keepTrying(): Promise<void> {
    this.#starting = this.start().catch((error: unknown) =>
      this.#retry({ status: 'failed', reason: messageOf(error) }),
    );
    await this.#starting;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#starting;
    await this.#server?.close();
  }

  #retry(state: Hosting): void {
    if (this.#closed) return;
    this.#report(state);
    this.#timer = setTimeout(() => this.keepTrying(), this.#delay);
    this.#delay = Math.min(2 * this.#delay, LAST_RETRY_MS);
  }

  #report(state: Hosting): void {
    this.state = state;
    this.emit('change');
  }
}
