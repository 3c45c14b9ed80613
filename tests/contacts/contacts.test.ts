import { expect, test } from 'vitest';
import { contactSummary, removeContacts, SoPaLClient, uploadContacts } from '../../client/index.js';
import { connectByHttps } from '../../client/node/https.js';
import { ServerApi } from '../../client/server-api.js';
import { erasePerson } from '../../server/group/erasure.js';
import { createKioskInvite } from '../../server/group/invites.js';
import { requirePerson } from '../../server/group/people.js';
import { updateSettings } from '../../server/group/settings.js';
import { idsIn, meet, tiesIn } from '../sign-in/support.js';
import { tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { dump } from '../support/database.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';

const entry = (name) => ({ name: `${name} from work`, identifiers: [`email:${name}@example.com`] });
const list = (client, names, book = 'contacts.vcf') =>
  uploadContacts(client, book, names.map(entry));

/** Ada and Bob are members. Cy is on the roster. */
async function start(selfReportedTies) {
  const group = await startGroup('ada@example.com bob@example.com cy@example.com');
  const allow = (on) =>
    group.store.write((writer) => updateSettings(writer, { selfReportedTies: on }));
  await allow(selfReportedTies);
  const profileDir = tempDir();
  const ada = await joinAs(group, 'ada@example.com', { profileDir });
  return { group, allow, profileDir, ada, bob: await joinAs(group, 'bob@example.com') };
}

test.each([false, true])(
  'listing a member brings them no nearer (self-reported: %s)',
  async (on) => {
    const { group, ada, bob } = await start(on);
    await list(ada, ['bob', 'ada']);
    expect((await meet(ada, bob)).length).toBeNull();
    await list(bob, ['ada']);
    expect((await meet(ada, bob)).length).toBe(1);
    await list(bob, []);
    expect(await tiesIn(group)).toEqual([]);
  },
);

test('a listed non-member counts only while the setting is on and they have not joined', async () => {
  const { group, allow, ada, bob } = await start(false);
  await Promise.all([list(ada, ['cy']), list(bob, ['cy'])]);
  const length = async () => (await meet(ada, bob)).length;
  expect(await length()).toBeNull();
  await allow(true);
  expect(await length()).toBe(2);
  await allow(false);
  expect(await length()).toBeNull();
  await allow(true);
  await joinAs(group, 'cy@example.com');
  expect(await length()).toBeNull();
});

test('a shared contact gets the name in my own book, and the server never has it', async () => {
  const { group, ada, bob, profileDir } = await start(true);
  await uploadContacts(ada, 'Connections.csv', [
    { name: 'Zoë', identifiers: ['linkedin:zoe-x'] },
    entry('yan'),
  ]);
  await uploadContacts(bob, 'mine.csv', [{ name: 'Dr Z', identifiers: ['linkedin:zoe-x'] }]);
  expect(await meet(ada, bob)).toMatchObject({ length: 2, common: ['Zoë'] });
  expect((await meet(bob, await SoPaLClient.open({ profileDir }))).common).toEqual(['Dr Z']);
  expect((await ada.account.overview()).ties).toMatchObject([{ name: 'Zoë' }]);
  expect(await dump(group)).not.toMatch(/Zoë|zoe-x|Dr Z|yan@|from work|Connections/);

  await removeContacts(bob);
  expect(await idsIn(group)).toHaveLength(3);
});

test('a second book adds to the first, and the same book replaces itself', async () => {
  const { group, ada } = await start(true);
  await list(ada, ['cy', 'cy', 'di']);
  await list(ada, ['cy', 'eli'], 'other.csv');
  await list(ada, ['fay']);
  expect(await contactSummary(ada)).toEqual({ books: 2, identifiers: 3 });
  expect(await tiesIn(group)).toEqual(['ada-cy']);
  await removeContacts(ada);
  expect([await contactSummary(ada), await tiesIn(group)]).toEqual([
    { books: 0, identifiers: 0 },
    [],
  ]);
});

test('someone erased is in no book, old or new', async () => {
  const { group, ada, bob } = await start(true);
  await Promise.all([list(ada, ['cy']), list(bob, ['cy'])]);
  const { no } = await requirePerson(group.store.read, 'cy@example.com');
  await group.store.write((writer) => erasePerson(writer, no, true));
  expect(await tiesIn(group)).toEqual([]);
  await Promise.all([list(ada, ['cy']), list(bob, ['cy'])]);
  expect(await group.store.read.selectFrom('contact_listings').selectAll().execute()).toEqual([]);
});

test('takes a book of 50,000, and refuses what is too much or no identifier', async () => {
  const { group, ada } = await start(true);
  const crowd = (size) => Array.from({ length: size }, (_, at) => `p${at}`);
  for (let book = 1; book < 32; book++) await list(ada, [], `book ${book}`);
  await list(ada, [...crowd(49_999), 'cy']);
  const refused = (code, upload) => expect(upload).rejects.toEqual(withCode(code));
  await refused('too-large', list(ada, crowd(200_001)));
  await refused('bad-request', uploadContacts(ada, 'contacts.vcf', [{ identifiers: ['id:bob'] }]));
  await refused('too-large', list(ada, ['di'], 'one too many'));
  expect(await contactSummary(ada)).toEqual({ books: 32, identifiers: 50_000 });
  expect(await tiesIn(group)).toEqual(['ada-cy']);
});

test('takes nothing from a kiosk or a stranger', async () => {
  const { group } = await start(true);
  const link = await createKioskInvite(group.store, 'Hall');
  const kiosk = await SoPaLClient.join(link, { profileDir: tempDir() });
  await expect(list(kiosk, ['cy'])).rejects.toEqual(withCode('forbidden'));
  const call = { method: 'PUT', path: '/v1/account/contacts', body: {} };
  await expect(new ServerApi(connectByHttps, group.address).call(call)).rejects.toEqual(
    withCode('unauthorised'),
  );
});
