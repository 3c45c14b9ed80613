import { randomBytes, randomInt } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import type { WebSocket } from 'ws';
import { plainAddress, siteOf } from '../protocol/addresses.js';
import { Allowance } from '../protocol/allowance.js';
import { SoPaLError } from '../protocol/errors.js';
import { isValidTicket } from '../protocol/relay-keys.js';
import {
  decodeRelayMessage,
  encodeRelayMessage,
  MAX_MESSAGE_BYTES,
  MAX_ROOM_SIZE,
  NONCE_BYTES,
  type PeerMessage,
  REFUSALS,
  RELAY_PROTOCOL,
  type RelayMessage,
  type Ticket,
} from '../protocol/relay-messages.js';
import { Gate } from './gate.js';
import { setMaxPayload, throttle } from './sockets.js';

const MIB = 1024 * 1024;
/** A small message costs as much as one of this size, which bounds their number too. */
const MIN_MESSAGE_COST = 2048;
const MAX_QUEUE_BYTES = 8 * MIB;
const MAX_TOTAL_QUEUE_BYTES = 256 * MIB;
/** A browser sends along whatever cookies the relay's domain has. */
const BROWSER_HEADER_BYTES = 16_384;
const MAX_COUNTED = 20_000;
const HEARTBEAT_MS = 5000;
const MISSED_HEARTBEATS = 4;

export interface RelayOptions {
  /** Whether this is the public key of a group that we serve, in an epoch that has not expired. */
  serves(publicKey: Buffer): boolean;
  /** Take a device's address from the last entry of X-Forwarded-For. */
  trustProxy?: boolean;
  /** A device's address, where the server that holds the relay knows better. */
  addressOf?(request: IncomingMessage): string;
  maxDevices?: number;
  maxRoomSize?: number;
  /** What one device may send. */
  bytesPerSecond?: number;
}

interface Device {
  id: number;
  ws: WebSocket;
  /** One for each epoch that it proved. */
  tickets: Ticket[];
  rooms: string[];
  silence: number;
}

/** Joins members into rooms and forwards their encrypted channels. It stores nothing. */
export class Relay {
  readonly #devices = new Map<number, Device>();
  readonly #rooms = new Map<string, Set<Device>>();
  /** By room and public address, the most recent last. */
  readonly #entries = new Map<string, Allowance>();
  // Web pages are heard too: only a ticket opens a room, and no browser adds one by itself.
  readonly #gate = new Gate({
    accepts: ({ headers }) => headers['sec-websocket-protocol'] === RELAY_PROTOCOL,
    onCaller: (ws, request, admit) => this.#greet(ws, request, admit),
  });
  readonly #heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS).unref();
  #queued = 0;

  /** On a port of its own. @throws {SoPaLError} `cannot-listen` */
  static async start(options: RelayOptions & { host?: string; port: number }): Promise<Relay> {
    const relay = new Relay(options);
    await relay.#gate
      .listen(options.port, options.host, BROWSER_HEADER_BYTES)
      .catch(async (error) => {
        await relay.close();
        throw error;
      });
    return relay;
  }

  /** Within another HTTP server, which passes it callers through `upgrade`. */
  static attach(options: RelayOptions): Relay {
    return new Relay(options);
  }

  private constructor(private readonly options: RelayOptions) {}

  get port(): number {
    return this.#gate.port;
  }

  /** @param onAdmitted Called once the caller has proved that it is a member. */
  upgrade(request: IncomingMessage, head: Buffer, onAdmitted?: () => void): void {
    this.#gate.upgrade(request, head, onAdmitted);
  }

  close(): Promise<void> {
    clearInterval(this.#heartbeat);
    return this.#gate.close();
  }

  #greet(ws: WebSocket, request: IncomingMessage, admit: () => void): void {
    const { bytesPerSecond = 4 * MIB } = this.options;
    const allowance = new Allowance(2 * bytesPerSecond, bytesPerSecond);
    const nonce = randomBytes(NONCE_BYTES);
    let device: Device | undefined;
    const charge = (bytes: Buffer): void => {
      if (device) device.silence = 0;
      throttle(ws, allowance, Math.max(bytes.length, MIN_MESSAGE_COST));
    };
    ws.on('error', () => ws.terminate()).on('close', () => device && this.#leave(device));
    ws.on('ping', charge).on('pong', charge).on('message', charge);
    ws.on('message', (bytes: Buffer) => {
      if (ws.readyState !== ws.OPEN) return;
      try {
        const message = decodeRelayMessage(bytes);
        if (device && 'peer' in message && message.kind !== 'left') this.#forward(device, message);
        else if (device && message.kind === 'echo') this.#echo(device);
        else if (!device && message.kind === 'join') {
          const tickets = message.tickets.filter(
            (ticket) => this.options.serves(ticket.key) && isValidTicket(ticket, nonce),
          );
          device = this.#join(
            ws,
            tickets,
            siteOf(this.options.addressOf?.(request) ?? this.#addressOf(request)),
          );
          if (device) admit();
        } else ws.terminate();
      } catch (error) {
        if (!(error instanceof SoPaLError)) throw error;
        ws.terminate();
      }
    });
    ws.send(encodeRelayMessage({ kind: 'challenge', nonce }));
  }

  #addressOf({ headers, socket }: IncomingMessage): string {
    const forwarded = String(headers['x-forwarded-for']).split(',').at(-1)!.trim();
    return plainAddress(
      this.options.trustProxy && isIP(forwarded) ? forwarded : socket.remoteAddress,
    );
  }

  #join(ws: WebSocket, tickets: Ticket[], site: string): Device | undefined {
    const { maxDevices = 5000, maxRoomSize = MAX_ROOM_SIZE } = this.options;
    const rooms = tickets.map(({ key, room }) => {
      return `${key.toString('hex')} ${room.some(Boolean) ? room.toString('hex') : site}`;
    });
    const present = this.#inRooms(rooms);
    const full = present.size >= maxRoomSize || this.#devices.size >= maxDevices;
    if (rooms.length === 0 || full || !rooms.every((room) => this.#mayEnter(room, site))) {
      ws.close(rooms.length === 0 ? REFUSALS['not-member'] : REFUSALS.full);
      return undefined;
    }
    let id: number;
    do id = randomInt(2 ** 32);
    while (this.#devices.has(id));
    const device = { id, ws, tickets, rooms, silence: 0 };
    this.#devices.set(id, device);
    for (const room of rooms) {
      this.#rooms.set(room, (this.#rooms.get(room) ?? new Set<Device>()).add(device));
    }
    setMaxPayload(ws, MAX_MESSAGE_BYTES);
    this.#send(device, { kind: 'welcome', peers: [...present].map((peer) => peer.id) });
    return device;
  }

  /** Each entry is a fresh peer to those in the room, and so a fresh allowance of discoveries. */
  #mayEnter(room: string, site: string): boolean {
    const key = `${room} ${site}`;
    const entries = this.#entries.get(key) ?? new Allowance(2 * MAX_ROOM_SIZE, 1);
    this.#entries.delete(key);
    this.#entries.set(key, entries);
    if (this.#entries.size > MAX_COUNTED) this.#entries.delete(this.#entries.keys().next().value!);
    return entries.take(performance.now());
  }

  #inRooms(rooms: string[]): Set<Device> {
    return new Set(rooms.flatMap((room) => [...(this.#rooms.get(room) ?? [])]));
  }

  #leave(device: Device): void {
    this.#devices.delete(device.id);
    for (const room of device.rooms) {
      this.#rooms.get(room)?.delete(device);
      if (this.#rooms.get(room)?.size === 0) this.#rooms.delete(room);
    }
    for (const peer of this.#inRooms(device.rooms)) {
      this.#send(peer, { kind: 'left', peer: device.id });
    }
  }

  #forward(from: Device, message: PeerMessage): void {
    const to = this.#devices.get(message.peer);
    if (!to || to === from || !to.rooms.some((room) => from.rooms.includes(room))) return;
    // A full queue costs the channel, not the connection: nobody can flood another off the relay.
    const allowed = this.#queued > MAX_TOTAL_QUEUE_BYTES ? MAX_MESSAGE_BYTES : MAX_QUEUE_BYTES;
    if (to.ws.bufferedAmount <= allowed) this.#send(to, { ...message, peer: from.id });
    else if (from.ws.bufferedAmount > allowed) from.ws.terminate();
    else this.#send(from, { kind: 'close', peer: to.id });
  }

  #echo(device: Device): void {
    if (device.ws.bufferedAmount === 0) this.#send(device, { kind: 'echo' });
  }

  #send({ ws }: Device, message: RelayMessage): void {
    const bytes = encodeRelayMessage(message);
    const cost = Math.max(bytes.length, MIN_MESSAGE_COST);
    this.#queued += cost;
    ws.send(bytes, () => {
      this.#queued -= cost;
    });
  }

  #beat(): void {
    for (const device of this.#devices.values()) {
      const expired = !device.tickets.some(({ key }) => this.options.serves(key));
      if (expired) device.ws.close(REFUSALS['not-member']);
      else if (++device.silence > MISSED_HEARTBEATS) device.ws.terminate();
      else if (device.silence > 1) device.ws.ping();
    }
  }
}
