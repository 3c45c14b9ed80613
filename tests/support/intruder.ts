// A member who holds real keys and opens a real channel, and then says whatever it likes inside.
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { codeOf } from '../../protocol/errors.js';
import { PROTOCOL_VERSION } from '../../protocol/limits.js';
import { Meetings } from '../../protocol/meetings.js';
import { proveMembership } from '../../protocol/membership.js';
import { Handshake } from '../../protocol/noise.js';
import { FrameKind, openRecords, RecordType, sealRecords } from '../../protocol/wire.js';

const ACCEPT_BYTES = 49;

/** A persona for a client's `membership` as it is now, which shows its name to everyone. */
export function personaFrom({ bundle, deviceKey }, overrides = {}) {
  const showNameWithin = Number.POSITIVE_INFINITY;
  return { id: 0, bundle, deviceKey, showNameWithin, seeking: true, ...overrides };
}

/**
 * It speaks as release 0.1.0 unless `current` is set. `rewrite(record, heard)` turns each record that
 * an honest member would send into those that are sent, and `heeds(record)` picks what it acts on.
 */
export class Intruder {
  /** Every record from the other side, and what its own discoveries and notes came to. */
  heard = [];
  met = [];
  notes = [];
  /** Frames for the other side, unless `send` takes them. */
  outbox = [];
  role = 'initiator';
  now = Date.now;
  send = (frame) => this.outbox.push(frame);
  rewrite = (record) => [record];
  heeds = (_record) => true;
  listener = {};
  #handshake;
  #transport;
  #prefix = Buffer.of(FrameKind.sealed);

  constructor(personas, options = {}) {
    Object.assign(this, { personas }, options);
    this.#handshake = new Handshake(this.role, Buffer.from(`Social PaL ${PROTOCOL_VERSION}`));
    if (this.role === 'responder') return;
    this.send(Buffer.of(FrameKind.open, PROTOCOL_VERSION, ...this.#handshake.write()));
  }

  /** All that it was sent in introductions and notes, with each credential decoded. */
  get read() {
    const text = Buffer.concat(this.heard.map(({ body }) => body)).toString('latin1');
    const credentials = [...text.matchAll(/"credential":"([\w-]+)"/g)];
    return [text, ...credentials.map(([, it]) => Buffer.from(it, 'base64url'))].join('\n');
  }

  count(type) {
    return this.heard.filter((record) => record.type === type).length;
  }

  say(type, run, body) {
    const records = this.rewrite({ type, run, body }, this.heard);
    if (records.length === 0) return;
    const prefix = this.#prefix;
    this.#prefix = Buffer.of(FrameKind.sealed);
    this.send(sealRecords(this.#transport.sender, prefix, records));
  }

  receive(bytes) {
    const frame = Buffer.from(bytes);
    const opening = !this.#transport;
    if (opening) this.#open(frame);
    if (opening && this.role === 'responder') return;
    const sealed = frame.subarray(opening ? ACCEPT_BYTES : 1);
    for (const record of openRecords(this.#transport.receiver, sealed)) {
      this.heard.push(record);
      if (record.type <= RecordType.hello || !this.heeds(record)) continue;
      try {
        this.meetings.receive(record);
      } catch (error) {
        if (codeOf(error) === undefined) throw error;
      }
    }
  }

  #open(frame) {
    const { role, now, personas, presenceKey: key, listener } = this;
    this.#handshake.read(
      role === 'initiator' ? frame.subarray(1, ACCEPT_BYTES) : frame.subarray(2),
    );
    if (role === 'responder')
      this.#prefix = Buffer.of(FrameKind.accept, ...this.#handshake.write());
    this.#transport = this.#handshake.split();
    const { hash } = this.#transport;
    this.meetings = new Meetings(role, hash, now, (...record) => this.say(...record));
    const keys = personas[0].bundle.groupKeys(now());
    const hello = key ? [key.publicKey, key.sign(`presence ${role}`, hash)] : [];
    this.say(RecordType.membership, 0, proveMembership(keys, hash, role));
    this.say(RecordType.hello, 0, Buffer.concat(hello));
    if (this.current) this.meetings.greet();
    this.meetings.attach(personas, {
      failed: (error) => listener.failed?.(error),
      met: (meeting) => this.met.push(meeting) && listener.met?.(meeting),
      note: (meeting, note) => this.notes.push(note) && listener.note?.(meeting, note),
    });
  }
}

/** An intruder on a socket to a running device. `close` hangs up. */
export async function intrude(device, personas, options = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${device.network.port}/`);
  await once(socket, 'open');
  const intruder = new Intruder(personas, { ...options, send: (frame) => socket.send(frame) });
  socket.on('message', (frame) => intruder.receive(frame)).on('error', () => {});
  const closed = new Promise((resolve) => socket.on('close', resolve));
  return Object.assign(intruder, {
    close() {
      socket.close();
      return closed;
    },
    /** Resolves once the device has dealt with all that was sent so far. */
    async caughtUp() {
      socket.ping();
      await once(socket, 'pong');
    },
  });
}

/** Carries an intruder's frames to a library client, and the replies back, until both are silent. */
export function exchange(intruder, client, most = Number.POSITIVE_INFINITY) {
  for (let count = 0; count < most && intruder.outbox.length > 0; count++) {
    const { reply } = client.handleSoPaLMessage('intruder', intruder.outbox.shift());
    if (reply) intruder.receive(reply);
  }
}
