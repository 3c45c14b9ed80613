import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SoPaLClient } from '../../client/index.js';
import { decodeProfile, encodeProfile } from '../../client/profile.js';
import { encodeBundle } from '../../protocol/bundle.js';
import { splitParcel } from '../../protocol/bytes.js';
import { updateSettings } from '../../server/group/settings.js';
import { carry, discover, joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';

const CHAIN = Array.from({ length: 17 }, (_, i) => [`p${i}`, `p${i + 1}`]);
// Far longer than a refusal, so the size of an answer shows that the secret is not in it.
const secret = { kind: 'note', title: 'Door', text: 'the code is 4711. '.repeat(100) };

/** Asks whether or not it was offered. Returns the secret, or `null` if no answer could hold it. */
function take(owner, taker, { id }) {
  discover(taker, owner);
  const [, answer] = carry(taker, owner, taker.requestSecret('peer', id));
  return answer.length < 200 ? null : taker.getSecret('peer', id);
}

/** The thief's profile, with a victim's capabilities, and the victim's own of what `also` names. */
async function withStolenBundle(thief, victim, also = []) {
  const path = (client) => join(client.profileDir, 'profile.json');
  const read = async (client) =>
    (await decodeProfile(readFileSync(path(client)), undefined, '')).profile;
  const [own, stolen] = [await read(thief), await read(victim)];
  const { attachment } = splitParcel(Buffer.from(stolen.downloads.capabilities.body, 'base64url'));
  const { credential, nameCredential } = thief.membership.bundle.header;
  const header = { ...victim.membership.bundle.header, credential, nameCredential };
  own.downloads.capabilities.body = encodeBundle(header, [attachment]).toString('base64url');
  for (const app of also) own.downloads[app] = stolen.downloads[app];
  writeFileSync(path(thief), await encodeProfile(own, undefined));
  return SoPaLClient.open({ profileDir: thief.profileDir });
}

test.each([1, 2, 3, 4, 15, 16])(
  'a secret shared within %i never reaches a peer one step too far',
  async (within) => {
    const group = await startGroup(CHAIN, { maxLength: within > 4 ? 16 : 4 });
    const [owner, near, far] = await Promise.all(
      [0, within, within + 1].map((no) => joinAs(group, `p${no}`)),
    );
    const share = owner.share(secret, { within });
    expect(take(owner, near, share)).toEqual(secret);
    expect(near.getOffers('peer')).toEqual([
      { id: share.id, kind: 'note', title: 'Door', expiresAt: share.expiresAt },
    ]);
    expect(take(owner, far, share)).toBeNull();
    expect(far.getOffers('peer')).toEqual([]);
    expect(owner.listShares()[0].takenBy.map(({ id }) => id)).toEqual([`p${within}`]);
  },
);

test.each([[[]], [['signed-sets']]])(
  "a nearer member's capabilities under another key get nothing (with %j)",
  async (also) => {
    const group = await startGroup(CHAIN);
    const [owner, victim, far] = await Promise.all(
      ['p0', 'p2', 'p3'].map((id) => joinAs(group, id)),
    );
    const thief = await withStolenBundle(far, victim, also);
    const share = owner.share(secret);
    expect(discover(owner, thief)[0].length).toBe(2);
    expect(take(owner, thief, share)).toBeNull();
    expect(() => thief.getSecret('peer', share.id)).toThrow(
      expect.objectContaining({ code: 'refused' }),
    );
    expect(owner.listShares()[0].takenBy).toEqual([]);
  },
);

test("length 2 does not become 1 with a direct tie's capabilities", async () => {
  const group = await startGroup(CHAIN);
  const [owner, victim, far] = await Promise.all(['p0', 'p1', 'p2'].map((id) => joinAs(group, id)));
  expect(
    take(owner, await withStolenBundle(far, victim), owner.share(secret, { within: 1 })),
  ).toBeNull();
});

test('an offer ends when it is stopped, when its time is up, and for a revoked device', async () => {
  let time = Date.now();
  const group = await startGroup(CHAIN);
  const [owner, taker] = [
    await joinAs(group, 'p0', { now: () => time }),
    await joinAs(group, 'p1'),
  ];
  const [stopped, brief, lasting] = [60, 5, 60].map((seconds) => owner.share(secret, { seconds }));
  owner.stopSharing(stopped.id);
  time += 5_000;
  expect([stopped, brief, lasting].map((share) => take(owner, taker, share))).toEqual([
    null,
    null,
    secret,
  ]);
  await taker.account.revokeDevice((await taker.account.overview()).devices[0].id);
  await owner.updateCapabilities();
  expect(take(owner, taker, lasting)).toBeNull();
});

test('with self-reported ties on, secrets go to direct ties alone', async () => {
  const group = await startGroup(CHAIN);
  await group.store.write((writer) => updateSettings(writer, { selfReportedTies: true }));
  const [owner, direct, second] = await Promise.all(
    ['p0', 'p1', 'p2'].map((id) => joinAs(group, id)),
  );
  const share = owner.share(secret, { within: 4 });
  expect([share.within, take(owner, direct, share), take(owner, second, share)]).toEqual([
    1,
    secret,
    null,
  ]);
});
