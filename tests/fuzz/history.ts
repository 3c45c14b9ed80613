// Members who run again, swap credentials, hold sessions open and keep old bundles, against a
// victim who syncs while the graph changes.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { EventEmitter } from 'eventemitter3';
import fc from 'fast-check';
import { Client } from '../../client/client.js';
import { SoPaLClient } from '../../client/index.js';
import { askFor, Shares } from '../../client/shares.js';
import { Neighbourhood } from '../../device/neighbourhood.js';
import { Peers } from '../../device/peers.js';
import { SigningKey } from '../../protocol/primitives.js';
import { commitTo, newNonce } from '../../protocol/tie-code.js';
import { RecordType } from '../../protocol/wire.js';
import { createInvites } from '../../server/group/invites.js';
import { startServer } from '../../server/server.js';
import { addTies } from '../support/group.js';
import { exchange, Intruder, personaFrom } from '../support/intruder.js';
import { adjacencyOf, distancesFrom } from '../support/oracle.js';
import { settle } from './dishonest-member.js';
import { note, typed } from './mutation.js';

const ME = 'victim@example.com';
const MY_NAME = 'The Victim';
const OTHERS = ['a', 'b', 'c', 'd', 'e'];
const FIRST = [`${ME}-a`, 'a-b', 'b-c', `${ME}-d`, 'd-e'];
/** Each adds that tie, or removes it if it is there. */
const CHANGES = [`${ME}-a`, `${ME}-c`, 'd-e', 'b-c'];

/** For each state of the graph: everyone's true length, and what a real server gave them. */
async function recordHistory(folder) {
  const server = await startServer({ host: '127.0.0.1', port: 0, dataDir: join(folder, 'data') });
  await addTies(server.store, FIRST.join(' '), { [ME]: MY_NAME });
  const clients = {};
  for (const id of [ME, ...OTHERS]) {
    const [invite] = await createInvites(server.store, [id]);
    clients[id] = await SoPaLClient.join(invite, { profileDir: join(folder, id) });
  }
  const ties = new Set(FIRST);
  const history = [];
  for (const change of [undefined, ...CHANGES]) {
    const [one, other] = change?.split('-') ?? [];
    if (ties.delete(change)) await clients[one].account.removeTie(other);
    else if (change) await addTies(server.store, ties.add(change) && change);
    const pairs = [...ties].map((tie) => tie.split('-'));
    const state = { lengths: distancesFrom(adjacencyOf(pairs), ME), held: {} };
    for (const [id, client] of Object.entries(clients)) {
      await client.updateCapabilities();
      const { bundle, deviceKey, now } = client.membership;
      const { start } = bundle.header.epochs[1];
      const sets = [0, 1].map((degree) => client.membership.signedSet(start, degree));
      state.held[id] = { bundle, deviceKey, now, signedSet: (_, degree) => sets[degree] };
    }
    history.push(state);
  }
  await server.close();
  return history;
}

/** The victim, as a device and as a library's client, with a secret for each length from 1 to 3. */
async function startVictim(held, showNameWithin) {
  const membership = { ...held };
  const network = new EventEmitter();
  const neighbourhood = new Neighbourhood(
    async ({ createLink }) => Object.assign(network, { createLink }),
    () => membership.bundle.groupKeys(Date.now()),
    Date.now,
  );
  const shares = new Shares(membership);
  const peers = new Peers(membership, shares);
  neighbourhood
    .on('met', (peer, meeting) => peers.met(peer, meeting))
    .on('parted', (peer) => peers.parted(peer))
    .on('note', (peer, _, heard, attachment) => peers.receive(peer, heard, attachment));
  await neighbourhood.start({});
  const client = new Client(membership, { showNameWithin });
  const offers = [1, 2, 3].map((within) => {
    const secret = { kind: 'note', title: 'Door', text: String(within) };
    return {
      device: shares.add(secret, { within }).id,
      library: client.share(secret, { within }).id,
    };
  });
  const sync = ({ bundle }) => {
    membership.bundle = bundle;
    neighbourhood.setPersona(personaFrom(membership, { showNameWithin }));
  };
  sync(held);
  return { network, peers, client, offers, sync };
}

/** A new connection or session. Its `flush` delivers what is on its way, or just `most` frames. */
function connect({ network, client }, via, persona, options) {
  const intruder = new Intruder([persona], options);
  if (via === 'library') {
    const flush = (most) => typed(() => exchange(intruder, client, most));
    return { intruder, flush, close() {} };
  }
  const inbox = [];
  const link = network.createLink(
    options.role === 'initiator' ? 'responder' : 'initiator',
    (frame) => inbox.push(frame),
  );
  const carrier = {
    receive(frame) {
      if (link.state === 'closed') return;
      const known = link.presence;
      link.receive(frame);
      if (!known && link.presence) network.emit('link', link, '192.0.2.1');
    },
  };
  if (link.role === 'initiator') link.start();
  const flush = (most) => settle(intruder, carrier, inbox, most);
  return { intruder, flush, close: () => network.emit('unlink', link) };
}

const MOVES = [
  ...['sync', 'sync', 'rerun', 'rerun', 'reconnect', 'deafen', 'reveal', 'ask', 'ask'],
  ...['compare', 'compare', 'I confirm', 'I confirm', 'they confirm', 'they confirm'],
];

/** `who` and `age` pick whose keys and which bundle a move uses, if it is not to keep the last. */
const move = fc.record({
  kind: fc.noBias(fc.constantFrom(...MOVES)),
  who: fc.noBias(fc.option(fc.constantFrom(...OTHERS), { nil: undefined, freq: 2 })),
  age: fc.nat(CHANGES.length),
  pick: fc.noBias(fc.nat(2)),
  named: fc.boolean(),
  frames: fc.noBias(fc.constantFrom(3, 4, 5, 6, ...Array(12).fill(undefined))),
});

const inputs = fc.record({
  via: fc.constantFrom('device', 'device', 'library'),
  role: fc.constantFrom('initiator', 'responder'),
  current: fc.boolean(),
  showNameWithin: fc.nat(3),
  startAt: fc.nat(CHANGES.length - 1),
  first: fc.constantFrom(...OTHERS),
  moves: fc.array(move, { minLength: 4, maxLength: 12 }),
});

function changingGraph(history) {
  const check = async ({ via, role, current, showNameWithin, startAt, first, moves }) => {
    let today = startAt;
    const victim = await startVictim(history[today].held[ME], showNameWithin);
    const { peers } = victim;
    const presenceKey = new SigningKey(randomBytes(32));
    const options = { role: via === 'library' ? 'initiator' : role, current, presenceKey };
    /** The least that a bundle may pass for. One from before a change may still pass for 3. */
    const least = ({ who, at }) =>
      Math.min(history[today].lengths.get(who) ?? Infinity, at < today ? 3 : Infinity);
    const used = [];
    const nearest = () => Math.min(...used.map(least));
    const use = (holder, named) => {
      used.push(holder);
      return personaFrom(history[holder.at].held[holder.who], named ? {} : { showNameWithin: 0 });
    };
    let holder = { who: first, at: today };
    let connection = connect(victim, via, use(holder, true), options);
    /** Whether the victim chose to add a tie, whom they confirmed, and who was first listed. */
    const chosen = { tie: false, confirmed: undefined, name: undefined };
    peers.on('arrive', () => {
      if (!chosen.tie) chosen.name = undefined;
    });
    peers.on('agreed', (personId) => {
      assert.equal(personId, chosen.confirmed, 'a tie with someone who was never seen');
      note('tie');
    });

    const observe = (most, asker) => {
      const { intruder, flush } = connection;
      flush(most);
      const { read } = intruder;
      assert(!read.includes(ME) || chosen.tie || nearest() <= 1, 'my ID got too far');
      const mayRead = chosen.tie || nearest() <= Math.max(1, showNameWithin);
      assert(!read.includes(MY_NAME) || mayRead, 'my name got too far');
      for (const heard of intruder.notes.splice(0)) {
        if (heard.type === 'secret') {
          assert(asker && least(asker) <= Number(heard.secret.text), 'a secret got too far');
          assert.equal(asker.who, chosen.name ?? asker.who, 'a second person took a secret');
        }
        note(heard.type);
      }
      intruder.heard.length = 0;
      for (const { id, length, name, messages, tie } of peers.list()) {
        assert((length ?? Infinity) >= nearest(), `listed at ${length}`);
        if (id.endsWith('-swapped')) {
          assert(messages.length === 0 && tie === null, 'a second person took over an exchange');
          note('swapped');
          continue;
        }
        chosen.name ??= name ?? undefined;
        assert(name === null || name === chosen.name, 'an entry became someone else');
        note(holder.at < today ? 'old bundle listed' : 'listed');
      }
    };

    observe(moves[0].frames);
    for (const { kind, who = holder.who, age, pick, named, frames } of moves) {
      const other = { who, at: Math.max(0, today - age) };
      const { intruder } = connection;
      if (kind === 'sync') {
        today = Math.min(today + 1, CHANGES.length);
        victim.sync(history[today].held[ME]);
      } else if (kind === 'rerun') {
        holder = other;
        intruder.heeds = () => true;
        intruder.meetings?.setPersona(use(holder, named));
      } else if (kind === 'reconnect') {
        connection.close();
        holder = other;
        connection = connect(victim, via, use(holder, named), options);
      } else if (kind === 'deafen') {
        intruder.heeds = ({ type }) => type === RecordType.note;
      } else {
        observe();
        const meeting = intruder.met.at(-1);
        if (!meeting) continue;
        const held = history[other.at].held[who];
        const as = Object.assign(Object.create(meeting), { persona: personaFrom(held) });
        const listed = () => peers.list()[0];
        if (kind === 'reveal' || kind === 'compare') {
          meeting.send({ type: 'reveal', introduction: as.introduction('name and ID') });
        }
        if (kind === 'ask') askFor(victim.offers[pick][via], as, held);
        else if (kind === 'they confirm') meeting.send({ type: 'tie-confirm' });
        else if (kind === 'I confirm' && listed()?.tie?.stage === 'comparing') {
          chosen.confirmed = listed().personId;
          peers.confirmTie(listed().id);
        } else if (kind === 'compare') {
          const nonce = newNonce();
          meeting.send({ type: 'tie-commit', commitment: commitTo(meeting.binding, nonce) });
          observe();
          if (listed()?.tie?.stage !== 'invited') continue;
          chosen.tie = true;
          peers.proposeTie(listed().id);
          meeting.send({ type: 'tie-open', nonce });
        }
        observe(undefined, other);
        continue;
      }
      observe(frames);
    }
    observe();
  };
  return { inputs, check };
}

export async function targets(folder) {
  return { 'changing graph': changingGraph(await recordHistory(folder)) };
}
