import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { plainAddress } from '../protocol/addresses.js';
import { wrapError } from '../protocol/errors.js';
import { FairPool } from '../protocol/fair-pool.js';
import { LIMITS } from '../protocol/limits.js';
import { SOCKET_OPTIONS } from './sockets.js';

const MAX_UNPROVEN = 256;

export interface GateOptions {
  host?: string;
  port: number;
  /** Whether to hear this request at all. */
  accepts(request: IncomingMessage): boolean;
  /** A new caller, who is cut off unless `admit` is called in time. */
  onCaller(ws: WebSocket, request: IncomingMessage, admit: () => void): void;
}

/**
 * A WebSocket listener for callers that nobody vouches for yet, shared by devices and the relay.
 * It bounds their number, time and bytes from the moment they connect, and refuses web pages.
 */
export class Gate {
  readonly #http: Server = createServer({ maxHeaderSize: 2048 });
  readonly #upgrader = new WebSocketServer({ ...SOCKET_OPTIONS, noServer: true });
  readonly #unproven = new FairPool<Socket>(MAX_UNPROVEN);
  readonly #deadlines = new Map<Socket, NodeJS.Timeout>();
  #port = 0;

  /** @throws {SoPaLError} `cannot-listen`, as when the port is in use. */
  static async open(options: GateOptions): Promise<Gate> {
    const gate = new Gate(options);
    await new Promise<void>((resolve, reject) => {
      // The handler stays: a failure to accept, as when descriptors run out, must not be fatal.
      gate.#http.on('error', reject).listen(options.port, options.host, resolve);
    }).catch((error) => {
      throw wrapError('cannot-listen', `cannot listen on port ${options.port}`, error);
    });
    gate.#port = (gate.#http.address() as AddressInfo).port;
    return gate;
  }

  private constructor({ accepts, onCaller }: GateOptions) {
    this.#http.on('connection', (socket) => this.#hold(socket));
    this.#http.on('request', (request) => refuse(request.socket, '426 Upgrade Required'));
    this.#http.on('upgrade', (request, _socket, head) => {
      const { socket, headers } = request;
      const fromPage = 'origin' in headers || 'sec-websocket-origin' in headers;
      if (fromPage || !accepts(request)) return refuse(socket, '403 Forbidden');
      this.#upgrader.handleUpgrade(request, socket, head, (ws) => {
        onCaller(ws, request, () => this.#release(socket));
      });
    });
  }

  get port(): number {
    return this.#port;
  }

  /** Stops listening and cuts off every caller. */
  close(): Promise<void> {
    for (const socket of this.#deadlines.keys()) socket.destroy();
    for (const ws of this.#upgrader.clients) ws.terminate();
    return new Promise((resolve) => this.#http.close(() => resolve()));
  }

  #hold(socket: Socket): void {
    socket.on('error', () => socket.destroy()).on('close', () => this.#release(socket));
    this.#deadlines.set(
      socket,
      setTimeout(() => socket.destroy(), LIMITS.membershipMs),
    );
    this.#unproven.add(plainAddress(socket.remoteAddress), socket)?.destroy();
  }

  #release(socket: Socket): void {
    clearTimeout(this.#deadlines.get(socket));
    this.#deadlines.delete(socket);
    this.#unproven.delete(socket);
  }
}

function refuse(socket: Socket, status: string): void {
  const response = `HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
  if (socket.writable) socket.end(response, () => socket.destroy());
}
