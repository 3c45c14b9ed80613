import type { Request, Response } from 'express';
import { SoPaLError } from '../../protocol/errors.js';
import {
  FIRST_LONGEST_LENGTH,
  LONGEST_HEADER,
  LONGEST_LENGTH,
  MAX_LENGTHS,
} from '../../protocol/limits.js';
import { Queue } from '../db/queue.js';
import type { DeviceRow } from '../db/schema.js';
import type { Connections } from './connections.js';
import type { Limits, RateLimits } from './limits.js';

const AT_ONCE = 8;
const PIECE_BYTES = 49_152;
const FEW_CONNECTIONS = 32;
const LONGEST_WAIT_MS = 10_000;
const OVERLOADED = 'the server has too much to do: try again shortly';

export interface Download<Body = Buffer | Buffer[]> {
  /** Changes whenever the content does. If the device has it already, `body` is not called. */
  etag: string;
  type: string;
  /** A list is sent end to end, which spares a copy of a large body. */
  body(): Body;
}

/** What a request says of the device that makes it. */
export interface Asking {
  /** The longest length that it can read. */
  longest: number;
  /** The ETag of what it holds, if it can put a download together from that and a part. */
  held?: string;
}

export function askingIn({ headers }: Request): Asking {
  const longest = MAX_LENGTHS.find((length) => `${length}` === headers[LONGEST_HEADER]);
  if (headers[LONGEST_HEADER] === undefined) return { longest: FIRST_LONGEST_LENGTH };
  return { longest: longest ?? LONGEST_LENGTH, held: headers['if-none-match'] };
}

/**
 * Sends `parts` in writes of at most `most` bytes. One write is quickest, but a TLS connection keeps
 * the memory of its largest while it is open.
 */
function send(response: Response, parts: Buffer[], most: number): void {
  let room = most;
  response.cork();
  for (const [i, part] of parts.entries()) {
    if (part.length > room) {
      response.write(part.subarray(0, room), (error) => {
        if (!error) send(response, [part.subarray(room), ...parts.slice(i + 1)], most);
      });
      response.uncork();
      return;
    }
    response.write(part);
    room -= part.length;
  }
  response.end();
}

/** Makes downloads a few at a time, and under overload refuses at once rather than late. */
export class Downloads {
  readonly #queue = new Queue(AT_ONCE, OVERLOADED);
  readonly #unsentBy = new Map<string, number>();
  #unsent = 0;

  constructor(
    private readonly limits: Limits,
    private readonly rates: RateLimits,
    private readonly connections: Connections,
  ) {}

  get waiting(): number {
    return this.#queue.length;
  }

  /**
   * Answers with what `make` gives, or with 304 if the device has that already.
   * @throws {SoPaLError} `busy` or `rate-limited`.
   */
  async serve(
    request: Request,
    response: Response,
    device: DeviceRow,
    make: () => Promise<Download>,
  ): Promise<void> {
    await this.inTurn(async () => {
      if (request.socket.destroyed) return;
      const download = await make();
      const etag = `"${download.etag}"`;
      if (request.headers['if-none-match']?.includes(etag)) {
        response.writeHead(304, { ETag: etag }).end();
        return;
      }
      this.#checkRoom(device);
      const parts = [download.body()].flat();
      const length = parts.reduce((sum, part) => sum + part.length, 0);
      this.#count(response, device, length);
      const content = { 'Content-Type': download.type, 'Content-Length': length };
      response.writeHead(200, { ETag: etag, ...content });
      send(response, parts, this.connections.count > FEW_CONNECTIONS ? PIECE_BYTES : length);
    });
  }

  /** Runs what costs as much as a download. @throws {SoPaLError} `busy`. */
  inTurn<T>(action: () => Promise<T>): Promise<T> {
    if (this.#queue.delayMs > this.limits.queueMs) throw new SoPaLError('busy', OVERLOADED);
    return this.#queue.run(() => this.connections.accepted().then(action), LONGEST_WAIT_MS);
  }

  #checkRoom({ id }: DeviceRow): void {
    if (this.#unsent > this.limits.unsent) throw new SoPaLError('busy', OVERLOADED);
    if ((this.#unsentBy.get(id) ?? 0) > this.limits.unsentPerDevice) {
      throw new SoPaLError('rate-limited', 'this device has too many downloads under way');
    }
  }

  /** Holds a body against the device until it has been sent, or never will be. */
  #count(response: Response, device: DeviceRow, bytes: number): void {
    const add = (amount: number): void => {
      const own = (this.#unsentBy.get(device.id) ?? 0) + amount;
      if (own > 0) this.#unsentBy.set(device.id, own);
      else this.#unsentBy.delete(device.id);
      this.#unsent += amount;
    };
    this.rates.charge(device, bytes);
    add(bytes);
    this.connections.whenOver(response, () => add(-bytes));
  }
}
