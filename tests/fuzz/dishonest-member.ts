// A member who holds real keys and opens a real channel, and then says whatever it likes inside.
import assert from 'node:assert/strict';
import { PROTOCOL_VERSION } from '../../protocol/limits.js';
import { Link } from '../../protocol/link.js';
import { Meetings } from '../../protocol/meetings.js';
import { proveMembership } from '../../protocol/membership.js';
import { Handshake, otherRole } from '../../protocol/noise.js';
import { FrameKind, openRecords, RecordType, sealRecords } from '../../protocol/wire.js';
import { typed } from './mutation.js';

const ACCEPT_BYTES = 49;
const MAX_FRAMES = 500;

export function personaOf({ bundle, deviceKey }) {
  return { id: 0, bundle, deviceKey, showNameWithin: Number.POSITIVE_INFINITY, seeking: true };
}

/**
 * Runs a conversation with a victim's link to its end. `rewrite(record, heard)` turns each record
 * that an honest member would send into those that are sent.
 */
export function converse({
  victim,
  victimListener,
  persona,
  listener = { met() {} },
  role,
  rewrite,
}) {
  let skew = 0;
  const now = () => Date.now() + skew;
  const inbox = [];
  const link = new Link({
    role: otherRole(role),
    now,
    groupKeys: () => victim.bundle.groupKeys(now()),
    send: (frame) => inbox.push(Buffer.from(frame)),
  });
  link.attach([victim], victimListener);

  const handshake = new Handshake(role, Buffer.from(`Social PaL ${PROTOCOL_VERSION}`));
  let prefix = Buffer.of(FrameKind.sealed);
  if (role === 'initiator') {
    link.receive(Buffer.of(FrameKind.open, PROTOCOL_VERSION, ...handshake.write()));
    handshake.read(inbox[0].subarray(1, ACCEPT_BYTES));
    inbox[0] = inbox[0].subarray(ACCEPT_BYTES - 1);
  } else {
    link.start();
    handshake.read(inbox.pop().subarray(2));
    prefix = Buffer.of(FrameKind.accept, ...handshake.write());
  }
  const { sender, receiver, hash } = handshake.split();

  const heard = [];
  const say = (type, run, body) => {
    const records = rewrite({ type, run, body }, heard);
    if (records.length === 0 || link.state === 'closed') return;
    const frame = sealRecords(sender, prefix, records);
    prefix = Buffer.of(FrameKind.sealed);
    typed(() => link.receive(frame));
  };
  const meetings = new Meetings(role, hash, now, say);
  say(RecordType.membership, 0, proveMembership(persona.bundle.groupKeys(now()), hash, role));
  say(RecordType.hello, 0, Buffer.alloc(0));
  meetings.attach([persona], listener);

  const listen = () => {
    for (let frames = 0; inbox.length > 0; frames++) {
      assert(frames < MAX_FRAMES, 'the conversation does not end');
      for (const record of openRecords(receiver, inbox.shift().subarray(1))) {
        heard.push(record);
        if (record.type > RecordType.hello) typed(() => meetings.receive(record));
      }
    }
  };
  listen();
  // Whatever is still open must now time out.
  skew = 11_000;
  link.tick();
  listen();
}
