import assert from 'node:assert/strict';
import fc from 'fast-check';
import { askFor, Shares } from '../../client/shares.js';
import { Peers } from '../../device/peers.js';
import { Link } from '../../protocol/link.js';
import { otherRole } from '../../protocol/noise.js';
import { RecordType } from '../../protocol/wire.js';
import { personaFrom } from '../support/intruder.js';
import { converse } from './dishonest-member.js';
import { joinChain, LENGTHS } from './group.js';
import { edits, mutate, note, typed } from './mutation.js';

const meetingInputs = {
  who: fc.constantFrom(...Object.keys(LENGTHS)),
  role: fc.constantFrom('initiator', 'responder'),
};

/** Something to do to the message with this number. */
const trick = (messages) =>
  fc.record({
    at: fc.noBias(fc.nat(messages)),
    move: fc.noBias(
      fc.constantFrom('edit', 'edit', 'edit', 'drop', 'twice', 'late', 'echo', 'relabel', 'claim'),
    ),
    changes: edits,
    pick: fc.nat(),
  });

function checkFinding(who, { length, credential, common }) {
  const truth = LENGTHS[who];
  assert((length ?? Infinity) >= (truth ?? Infinity), `length ${length}, but in truth ${truth}`);
  assert(credential === null || credential.name === who, 'passed for someone else');
  assert(common.length === 0 || truth <= 2, 'named a tie past length 2');
  note(length === truth ? 'measured' : 'farther');
}

/** Someone on the path, without a key, changes the frames between two honest devices. */
function tampering(members) {
  const check = ({ who, role, tricks }) => {
    const queue = [];
    const sides = [members.me, members[who]].map((member, side) => {
      const link = new Link({
        role: side === 0 ? role : otherRole(role),
        now: Date.now,
        groupKeys: () => member.bundle.groupKeys(Date.now()),
        send: (frame) => queue.push({ to: 1 - side, frame }),
      });
      const met = ({ finding }) => {
        assert.equal(finding.length, LENGTHS[who]);
        note('measured');
      };
      link.attach([personaFrom(member)], { met });
      return link;
    });
    sides.find((link) => link.role === 'initiator').start();
    for (let count = 0; queue.length > 0; count++) {
      const { to, frame } = queue.shift();
      const { move, changes, pick } = tricks.find(({ at }) => at === count) ?? {};
      const deliver = (side, bytes) => typed(() => sides[side].receive(bytes));
      if (move === 'late') queue.push({ to, frame });
      else if (move === 'echo') deliver(1 - to, frame);
      else if (move === 'edit') deliver(to, mutate(frame, changes));
      else if (move === 'relabel') deliver(to, Buffer.from(frame).fill(pick % 6, 0, 1));
      else if (move !== 'drop') deliver(to, frame);
      if (move === 'twice') deliver(to, frame);
    }
  };
  const tricks = fc.array(trick(18), { minLength: 1, maxLength: 2 });
  return { inputs: fc.record({ ...meetingInputs, tricks }), check };
}

/** Makes a `rewrite` for `converse` that plays `tricks` on the records that `counts`. */
function play(tricks, counts = (_record) => true) {
  const types = Object.values(RecordType);
  const held = [];
  let count = 0;
  return (record, heard) => {
    if (!counts(record)) return [record];
    const { move, changes, pick } = tricks.find(({ at }) => at === count) ?? {};
    count++;
    const late = held.splice(0);
    const alike = heard.findLast(({ type }) => type === record.type) ?? heard[pick % heard.length];
    if (move === 'late') held.push(record);
    const played = {
      edit: () => [{ ...record, body: mutate(record.body, changes) }],
      drop: () => [],
      late: () => [],
      twice: () => [record, record],
      // The victim's own filter, proofs or credential, sent back as ours.
      echo: () => [{ ...record, body: alike?.body ?? record.body }],
      relabel: () => [{ ...record, type: types[pick % types.length], run: (pick >> 8) % 3 }],
      // Says "yes" in a flag, and "all" in a filter.
      claim: () => [
        {
          ...record,
          body:
            record.body.length === 4
              ? Buffer.of(0, 0, 0, 1)
              : Buffer.alloc(record.body.length, 255),
        },
      ],
    }[move];
    return [...(played?.() ?? [record]), ...late];
  };
}

/** A bundle that calls every capability near, or offers those of another degree. */
function forge(bundle, forgery) {
  const set = (epoch, degree) => {
    const real = bundle.set(epoch, forgery === 'shifted' ? (degree + 1) % bundle.degrees : degree);
    return { ...real, near: { 'all near': real.padded, 'none near': 0 }[forgery] ?? real.near };
  };
  const { header, degrees } = bundle;
  return { header, degrees, set, groupKeys: (now) => bundle.groupKeys(now) };
}

function dishonestMember(members) {
  const check = ({ who, forgery, tricks, ...options }) => {
    const persona = { ...personaFrom(members[who]), bundle: forge(members[who].bundle, forgery) };
    converse({
      victim: personaFrom(members.me),
      persona,
      ...options,
      rewrite: play(tricks),
      victimListener: {
        met: ({ finding }) => checkFinding(who, finding),
        unanswered: ({ finding }) => checkFinding(who, finding),
        failed: ({ code }) => note(code),
      },
    });
  };
  const forgery = fc.constantFrom('none', 'all near', 'none near', 'shifted');
  const tricks = fc.array(trick(20), { maxLength: 3 });
  const current = fc.boolean();
  return { inputs: fc.record({ ...meetingInputs, current, forgery, tricks }), check };
}

/** After an honest discovery, a member too far for the secret tries every kind of note. */
function notes(members) {
  const shares = new Shares(members.me);
  const secret = { kind: 'note', title: 'Door', text: 'the door code' };
  const { id: offer } = shares.add(secret, { within: 1 });
  const nonce = 'A'.repeat(43);
  const speeches = [
    (meeting, who) => askFor(offer, meeting, members[who]),
    // With the signed set of someone who is entitled.
    (meeting) => askFor(offer, meeting, members.p1),
    (meeting) =>
      meeting.send({ type: 'reveal', introduction: meeting.introduction('name and ID') }),
    ...[
      { type: 'wave' },
      { type: 'text', text: 'hello' },
      { type: 'tie-commit', commitment: nonce },
      { type: 'tie-nonce', nonce },
      { type: 'tie-open', nonce },
      { type: 'tie-confirm' },
      { type: 'tie-recorded' },
      { type: 'tie-cancel' },
      { type: 'offers', offers: [{ id: 'x', kind: 'note', title: 't', expiresAt: 8e15 }] },
      { type: 'secret', offer: 'x', secret },
    ].map((said) => (meeting) => meeting.send(said)),
  ];
  const check = ({ who, role, script, tricks }) => {
    const peers = new Peers(members.me, shares);
    peers.on('agreed', () => assert.fail('added a tie that the victim never confirmed'));
    const handle = { id: 'peer', alias: 'Peer' };
    converse({
      victim: personaFrom(members.me),
      persona: personaFrom(members[who]),
      role,
      rewrite: play(
        tricks,
        ({ type, body }) => type === RecordType.note && body.readUInt32BE(8) > 0,
      ),
      listener: {
        met: (meeting) => {
          for (const line of script) speeches[line](meeting, who);
        },
        note: (_, { type }) => {
          assert(type !== 'secret' && type !== 'offers', 'the secret got too far');
          note(type);
        },
      },
      victimListener: {
        met: (meeting) => peers.met(handle, meeting),
        note: (_, heard, attachment) => {
          peers.receive(handle, heard, attachment);
          note('heard');
        },
      },
    });
    for (const { name, length } of peers.list()) {
      assert(name === null || name === who);
      assert.equal(length, LENGTHS[who]);
    }
  };
  const inputs = fc.record({
    ...meetingInputs,
    who: fc.constantFrom('p2', 'p3', 'apart'),
    script: fc.array(fc.nat(speeches.length - 1), { minLength: 1, maxLength: 6 }),
    tricks: fc.array(trick(4), { maxLength: 3 }),
  });
  return { inputs, check };
}

export async function targets(folder) {
  const members = await joinChain(folder);
  return {
    tampering: tampering(members),
    'dishonest member': dishonestMember(members),
    notes: notes(members),
  };
}
