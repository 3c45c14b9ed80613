// The vectors were computed from docs/protocol.md with Python and OpenSSL, apart from this code.
import { expect, test } from 'vitest';
import vectors from '../../docs/protocol-vectors.json' with { type: 'json' };
import { GroupSecret } from '../../protocol/capabilities.js';
import { issueCredential, markOf } from '../../protocol/credential.js';
import { Discovery, introductionContext } from '../../protocol/discovery.js';
import { bindingOf } from '../../protocol/meeting.js';
import { proveMembership } from '../../protocol/membership.js';
import { introduce } from '../../protocol/persona.js';
import { SigningKey } from '../../protocol/primitives.js';
import { makeTicket } from '../../protocol/relay-keys.js';
import { signSet } from '../../protocol/signed-sets.js';
import { commitTo, tieCode } from '../../protocol/tie-code.js';
import { RecordType } from '../../protocol/wire.js';

test('the published vectors hold', () => {
  const { epoch, run, personas, nonces, ...given } = vectors.given;
  const secret = new GroupSecret(Buffer.from(given.secret, 'hex'));
  const deviceKey = new SigningKey(Buffer.from(given.deviceSeed, 'hex'));
  const hash = Buffer.from(given.handshakeHash, 'hex');
  const binding = bindingOf(hash, ...personas);
  const seeds = secret.ersatzSeeds([...Array(64).keys()]);
  const [degree0, degree1] = [0, 1].map((degree) => secret.capabilities(seeds, epoch, degree));
  const credential = issueCredential(secret.signingKey, given.credential);

  // The responder has other capabilities at degree 0, and shares the first three at degree 1.
  const other = secret.capabilities(seeds, epoch + 1, 0);
  const held = [
    [degree0, degree1],
    [other, Buffer.concat([degree1.subarray(0, 48), other.subarray(48)])],
  ];
  const sent = [];
  const sides = ['initiator', 'responder'].map((role, i) => {
    const set = (_, degree) => ({ items: held[i][degree], near: 0, size: 64, padded: 64 });
    const persona = { bundle: { set }, showNameWithin: 2 };
    const send = (type, body) => sent.push({ to: 1 - i, type, body });
    return new Discovery({ role, persona, epoch, degrees: 2, binding, run, now: Date.now, send });
  });
  for (const { to, type, body } of sent) sides[to].receive(type, body);
  const last = (wanted) => sent.findLast(({ type }) => type === wanted).body.toString('hex');

  const groupKey = secret.groupKey(epoch);
  const persona = { bundle: { header: { credential } }, deviceKey };
  expect({
    groupKey: groupKey.toString('hex'),
    serverPublicKey: secret.signingKey.publicKey.toString('hex'),
    seedOfPerson1: seeds.toString('hex', 16, 32),
    degree0OfPerson1: degree0.toString('hex', 16, 32),
    degree1OfPerson1: degree1.toString('hex', 16, 32),
    tagOfPerson1: secret.personTag(1),
    markOfPerson1: markOf(secret.personTag(1)),
    relayRoom: makeTicket(groupKey, hash, given.roomCode).room.toString('hex'),
    membershipMac: proveMembership([{ epoch, key: groupKey }], hash, 'initiator').toString(
      'hex',
      0,
      32,
    ),
    binding: binding.toString('hex'),
    filter: last(RecordType.filter),
    proofsOfPeople0To2: last(RecordType.response),
    leastSetTag: signSet(secret.signingKey, deviceKey.publicKey, epoch, 1, degree1).bytes.toString(
      'hex',
      64,
      72,
    ),
    credential,
    introductionSignature: introduce(
      persona,
      introductionContext(binding, 'initiator'),
      'name and ID',
    ).signature,
    tieCommitment: commitTo(binding, nonces[0]),
    tieCode: tieCode(binding, ...nonces),
  }).toEqual(vectors.expected);
});
