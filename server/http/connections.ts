import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import { plainAddress, siteOf } from '../../protocol/addresses.js';
import { FairPool } from '../../protocol/fair-pool.js';
import type { Limits } from './limits.js';

/** The longest that new connections may go ahead of other work. */
const ACCEPTING_MS = 20;
/** Requests that a connection may send ahead of their answers. */
const PIPELINED = 16;

/** The same for a TLS socket as for the plain one under it. */
function endOf({ remoteAddress, remotePort }: Socket): string {
  return `${remoteAddress} ${remotePort}`;
}

/** Bounds what connections cost: how many strangers hold one, and how slow any may be. */
export class Connections {
  readonly #limits: Limits;
  readonly #sockets = new Map<string, Socket>();
  readonly #strangers: FairPool<Socket>;
  /** The answers under way, each with what to do when it is over. */
  readonly #answering = new Map<ServerResponse, (() => void) | undefined>();
  readonly #pipelines = new WeakMap<Socket, Set<ServerResponse>>();
  #arrivals = 0;
  #accepting: Promise<void> | undefined;
  #whenIdle: (() => void) | undefined;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#strangers = new FairPool(limits.strangers);
  }

  get count(): number {
    return this.#sockets.size;
  }

  /** Whether the server is stopping. */
  get draining(): boolean {
    return this.#whenIdle !== undefined;
  }

  watch(server: Server): void {
    server.headersTimeout = this.#limits.stepMs;
    // An operator's file may take long, so a body is held to a pace and not to a deadline.
    server.requestTimeout = 0;
    server.timeout = this.#limits.unreadMs;
    server.on('connection', (socket) => this.#add(socket));
    server.on('request', (request, response) => this.#follow(request, response));
  }

  /** Spares a connection from being pushed out by a flood. */
  vouchFor(socket: Socket): void {
    const plain = this.#sockets.get(endOf(socket));
    if (plain) this.#strangers.delete(plain);
  }

  /** Calls `then` once an answer has been sent, or never will be. */
  whenOver(response: ServerResponse, then: () => void): void {
    if (this.#answering.has(response)) this.#answering.set(response, then);
    else then();
  }

  /**
   * Resolves once the connections that wait have been accepted. Node takes one for each turn of
   * its loop, so behind long turns they would pile up in the kernel, unseen and unanswered.
   */
  accepted(): Promise<void> {
    this.#accepting ??= this.#accept();
    return this.#accepting;
  }

  /** Lets the requests under way finish, for up to `graceMs`, and then cuts every connection. */
  async drain(graceMs: number): Promise<void> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, this.#answering.size > 0 ? graceMs : 0);
      this.#whenIdle = () => {
        clearTimeout(timer);
        resolve();
      };
      for (const response of this.#answering.keys()) response.shouldKeepAlive = false;
    });
    for (const socket of this.#sockets.values()) socket.destroy();
  }

  async #accept(): Promise<void> {
    const deadline = performance.now() + ACCEPTING_MS;
    for (let seen = -1; seen !== this.#arrivals && performance.now() < deadline; ) {
      seen = this.#arrivals;
      await yieldTurn();
    }
    this.#accepting = undefined;
  }

  #add(socket: Socket): void {
    const end = endOf(socket);
    this.#arrivals++;
    this.#sockets.set(end, socket);
    socket.once('close', () => {
      if (this.#sockets.get(end) === socket) this.#sockets.delete(end);
      this.#strangers.delete(socket);
    });
    this.#strangers.add(siteOf(plainAddress(socket.remoteAddress)), socket)?.destroy();
  }

  #follow(request: IncomingMessage, response: ServerResponse): void {
    const { socket, headers } = request;
    if (this.draining) response.shouldKeepAlive = false;
    const pipeline = this.#pipelineOf(socket).add(response);
    this.#answering.set(response, undefined);
    response.once('close', () => this.#finish(pipeline, response));
    if (pipeline.size > PIPELINED) socket.destroy();
    // Silence while we are still at work on the answer is no fault of the caller's.
    response.on('timeout', () => socket.writableLength > 0 && socket.destroy());
    if (headers['transfer-encoding'] || Number(headers['content-length']) > 0) {
      this.#pace(request, response);
    }
  }

  /** The answers that a connection is owed. Node tells only the first of them when it closes. */
  #pipelineOf(socket: Socket): Set<ServerResponse> {
    const known = this.#pipelines.get(socket);
    if (known) return known;
    const pipeline = new Set<ServerResponse>();
    this.#pipelines.set(socket, pipeline);
    socket.once('close', () => {
      for (const response of pipeline) this.#finish(pipeline, response);
    });
    return pipeline;
  }

  #finish(pipeline: Set<ServerResponse>, response: ServerResponse): void {
    pipeline.delete(response);
    this.#answering.get(response)?.();
    this.#answering.delete(response);
    if (this.#answering.size === 0) this.#whenIdle?.();
  }

  /** Cuts off a body that comes too slowly, or goes on coming after it has been answered. */
  #pace(request: IncomingMessage, response: ServerResponse): void {
    const { socket } = request;
    let read = socket.bytesRead;
    const timer = setInterval(() => {
      if (request.complete || socket.destroyed) return clearInterval(timer);
      const slow = request.readableLength === 0 && socket.bytesRead - read < this.#limits.stepBytes;
      if (slow || response.writableEnded) socket.destroy();
      read = socket.bytesRead;
    }, this.#limits.stepMs).unref();
    request.once('end', () => clearInterval(timer));
  }
}
