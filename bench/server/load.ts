// A load generator over kept-alive TLS connections. It counts bytes and keeps none, so that it
// takes as little as it can of the machine that it shares with the server.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type TLSSocket } from 'node:tls';
import { LONGEST_HEADER } from '../../protocol/limits.js';

export interface Target {
  port: number;
  path: string;
  /** Requests take these in turn, from the first. */
  tokens: string[];
}

interface Answer {
  status: number;
  bytes: number;
}

export interface Run {
  /** Downloads served, a second. */
  rate: number;
  /** The share of requests that were refused with 503. */
  refused: number;
  /** Of the downloads served, in milliseconds. */
  median: number;
  p99: number;
}

const scratch = Buffer.alloc(64 * 1024);

class Connection {
  readonly socket: TLSSocket;
  #head = '';
  #answer: Answer | undefined;
  #left = 0;
  #settle: ((answer: Answer) => void) | undefined;

  constructor(port: number) {
    const onread = { buffer: scratch, callback: (size: number) => this.#read(size) };
    const options = { host: '127.0.0.1', port, rejectUnauthorized: false, onread };
    this.socket = connect(options).setNoDelay();
    this.socket.on('error', () => {}).on('close', () => this.#settle?.({ status: 0, bytes: 0 }));
  }

  get(path: string, token: string): Promise<Answer> {
    this.socket.write(
      `GET ${path} HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer ${token}\r\n${LONGEST_HEADER}: 16\r\n\r\n`,
    );
    return new Promise((resolve) => {
      this.#settle = resolve;
    });
  }

  #read(size: number): boolean {
    if (this.#answer) {
      this.#left -= size;
    } else {
      const before = this.#head.length;
      this.#head += scratch.toString('latin1', 0, Math.min(size, 2048));
      const end = this.#head.indexOf('\r\n\r\n');
      if (end === -1) return true;
      const bytes = Number(/content-length: (\d+)/i.exec(this.#head)?.[1] ?? 0);
      this.#answer = { status: Number(this.#head.slice(9, 12)), bytes };
      this.#left = bytes - (before + size - end - 4);
      this.#head = '';
    }
    if (this.#left > 0) return true;
    this.#settle?.(this.#answer);
    this.#answer = undefined;
    return true;
  }
}

async function open(port: number, count: number): Promise<Connection[]> {
  const connections = Array.from({ length: count }, () => new Connection(port));
  await Promise.all(connections.map(({ socket }) => once(socket, 'secureConnect')));
  return connections;
}

class Tally {
  readonly #start = performance.now();
  readonly #latencies: number[] = [];
  #refused = 0;

  add({ status }: Answer, since: number): void {
    if (status === 200 || status === 304) this.#latencies.push(performance.now() - since);
    else if (status === 503) this.#refused++;
    else throw new Error(`the server answered with status ${status}`);
  }

  end(connections: Connection[]): Run {
    const seconds = (performance.now() - this.#start) / 1000;
    for (const { socket } of connections) socket.destroy();
    const sorted = Float64Array.from(this.#latencies).sort();
    const at = (share: number): number => sorted[Math.floor(share * sorted.length)] ?? Number.NaN;
    const refused = this.#refused / (this.#refused + sorted.length);
    return { rate: sorted.length / seconds, refused, median: at(0.5), p99: at(0.99) };
  }
}

/** Downloads once with each token, and returns the sizes. */
export async function sizesOf({ port, path, tokens }: Target): Promise<number[]> {
  const [connection] = await open(port, 1);
  const sizes: number[] = [];
  for (const token of tokens) {
    const { status, bytes } = await connection!.get(path, token);
    if (status !== 200) throw new Error(`the server answered with status ${status}`);
    sizes.push(bytes);
  }
  connection!.socket.destroy();
  return sizes;
}

/** Keeps `atOnce` requests under way for as long as `going` says. */
export async function saturate(
  { port, path, tokens }: Target,
  going: () => boolean,
  atOnce = 16,
): Promise<Run> {
  const connections = await open(port, atOnce);
  const tally = new Tally();
  let next = 0;
  await Promise.all(
    connections.map(async (connection) => {
      while (going()) {
        const since = performance.now();
        tally.add(await connection.get(path, tokens[next++ % tokens.length]!), since);
      }
    }),
  );
  return tally.end(connections);
}

export function forSeconds(seconds: number): () => boolean {
  let end: number | undefined;
  return () => {
    end ??= performance.now() + 1000 * seconds;
    return performance.now() < end;
  };
}

/**
 * Offers `rate` requests a second, whether or not the server keeps up. Each is timed from when it
 * was due, and one that finds no free connection opens another.
 */
export async function offer(
  { port, path, tokens }: Target,
  rate: number,
  seconds: number,
): Promise<Run> {
  const all = await open(port, Math.min(2000, Math.ceil(rate)));
  const idle = [...all];
  const tally = new Tally();
  const start = performance.now();
  const requests: Promise<void>[] = [];
  const request = async (token: string, due: number): Promise<void> => {
    let connection = idle.shift();
    if (!connection || connection.socket.destroyed) {
      connection = new Connection(port);
      all.push(connection);
    }
    tally.add(await connection.get(path, token), due);
    idle.push(connection);
  };
  for (let sent = 0; sent < rate * seconds; sent++) {
    const due = start + (1000 * sent) / rate;
    while (due > performance.now()) await sleep(1);
    requests.push(request(tokens[sent % tokens.length]!, due));
    requests.at(-1)!.catch(() => {});
  }
  await Promise.all(requests);
  return tally.end(all);
}
