import { expect, test } from 'vitest';
import { linkAccount, linkedAccounts, unlinkAccount } from '../../client/index.js';
import { erasePerson } from '../../server/group/erasure.js';
import { importFile } from '../../server/import/import-file.js';
import { removeProvider } from '../../server/sign-in/providers.js';
import { EntraStandIn, worker } from '../sources/stand-ins/entra.js';
import { FacebookStandIn } from '../sources/stand-ins/facebook.js';
import { coder, GitHubStandIn } from '../sources/stand-ins/github.js';
import { joinAs } from '../support/clients.js';
import { withCode } from '../support/errors.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { addProvider, idsIn, logIn, meet, openBrowser, tiesIn } from './support.js';

/** On GitHub, Ada and Bob each follow Cy, who follows both. */
async function start(ties = 'ada@example.com bob@example.com', settings = {}) {
  const group = await startGroup(ties);
  const accounts = [coder(1, 'ada', [3]), coder(2, 'bob', [3]), coder(3, 'cy', [1, 2])];
  const github = await GitHubStandIn.start({ accounts });
  await addProvider(group, 'github', github, settings);
  const as = (login) => {
    github.user = accounts.find((account) => account.login === login);
    return { provider: 'github', openBrowser };
  };
  return { group, github, as };
}

test('finds a path through someone who has not joined, from the first bundle', async () => {
  const { group, as } = await start();
  const ada = await logIn(group, as('ada'));
  expect((await ada.account.overview()).ties).toMatchObject([
    { name: 'cy', sources: [{ kind: 'provider', name: 'github' }] },
  ]);
  expect(await meet(ada, await logIn(group, as('bob')))).toMatchObject({
    length: 2,
    common: ['cy'],
  });
});

test('links several providers to one member, and unlinks each alone', async () => {
  const { group, as } = await start();
  const user = { id: '1', name: 'Ada L.', friends: [{ id: '4', name: 'Di' }] };
  await addProvider(group, 'facebook', await FacebookStandIn.start({ user }));
  await expect(logIn(group, { provider: 'facebook' })).rejects.toEqual(
    withCode('email-unverified'),
  );

  const ada = await logIn(group, as('ada'));
  expect(await linkAccount(ada, { provider: 'facebook', openBrowser })).toMatchObject([
    { provider: 'facebook', name: 'Ada L.', ties: 1, problem: null },
    { provider: 'github', name: 'ada', ties: 1, problem: null },
  ]);
  expect(await tiesIn(group)).toEqual(['ada-cy', 'ada-di']);
  expect((await logIn(group, { provider: 'facebook' })).status.me.id).toBe('ada@example.com');

  await unlinkAccount(ada, 'facebook');
  expect(await tiesIn(group)).toEqual(['ada-cy']);
  expect(await idsIn(group)).toHaveLength(3);
  await expect(logIn(group, { provider: 'facebook' })).rejects.toEqual(
    withCode('email-unverified'),
  );
  await expect(unlinkAccount(ada, 'facebook')).rejects.toEqual(withCode('not-found'));
});

test('an unlinked account no longer signs in by its address, and leaves no tie', async () => {
  const { group, as } = await start('host cy@example.com');
  const host = await joinAs(group, 'host');
  await linkAccount(host, as('ada'));
  await logIn(group, as('cy'));
  await unlinkAccount(host, 'github');
  expect(await tiesIn(group)).toEqual(['bob-cy']);
  await expect(logIn(group, as('ada'))).rejects.toEqual(withCode('not-admitted'));
});

test("refuses to link another member's account, or one with their address", async () => {
  const { group, as } = await start();
  const [ada, bob] = [await joinAs(group, 'ada@example.com'), await logIn(group, as('bob'))];
  await expect(linkAccount(ada, as('bob'))).rejects.toEqual(withCode('account-taken'));
  await expect(linkAccount(bob, as('ada'))).rejects.toEqual(withCode('account-taken'));
  expect(await linkedAccounts(ada)).toEqual([]);
});

test('a name makes nobody one person, but a verified address does', async () => {
  const { group, as } = await start('ada@example.com cy@example.com-di');
  const [ada, di] = [await logIn(group, as('ada')), await joinAs(group, 'di')];
  expect((await meet(ada, di)).length).toBeNull();
  await logIn(group, as('cy'));
  expect(await meet(ada, di)).toMatchObject({ length: 2, common: ['cy'] });
  expect(await tiesIn(group)).toEqual(['ada-cy', 'bob-cy', 'cy-di']);
});

test('a tie that a member removed stays removed when its other end is merged', async () => {
  const { group, as } = await start('ada@example.com cy@example.com');
  const ada = await logIn(group, as('ada'));
  await ada.account.removeTie((await ada.account.overview()).ties[0].id);
  await logIn(group, as('cy'));
  expect(await tiesIn(group)).toEqual(['bob-cy']);
});

test("linking takes over the roster's entry for the account's address", async () => {
  const { group, as } = await start('host-di ada@example.com-eli');
  await linkAccount(await joinAs(group, 'host'), as('ada'));
  expect(await tiesIn(group)).toEqual(['ada-cy', 'ada-di', 'ada-eli']);
  expect(await idsIn(group)).not.toContain('ada@example.com');
});

test('an import finds a member by the address that they proved', async () => {
  const { group, as } = await start('host');
  await linkAccount(await joinAs(group, 'host'), as('ada'));
  await importFile(group.store, saved('a,b\nada@example.com,di@example.com\n'));
  expect(await tiesIn(group)).toEqual(['ada-cy', 'ada-di']);
});

test('a colleague from the directory is on the roster only once imported', async () => {
  const group = await startGroup('ada@example.com');
  const directory = [worker('ada', 'grace'), worker('grace')];
  const entra = await EntraStandIn.start({ directory, user: directory[0] });
  await addProvider(group, 'entra', entra);
  const ada = await logIn(group);
  entra.user = directory[1];
  await expect(logIn(group)).rejects.toEqual(withCode('not-admitted'));
  await importFile(group.store, saved('Name,Email\nGrace Example,grace@example.com\n'));
  expect(await meet(ada, await logIn(group))).toMatchObject({ length: 1, name: 'Grace Example' });
});

test('a provider does not bring back someone who was erased', async () => {
  const { group, as } = await start();
  await logIn(group, as('ada'));
  const cy = await group.store.read
    .selectFrom('people')
    .select('no')
    .where('name', '=', 'cy')
    .executeTakeFirst();
  await group.store.write((writer) => erasePerson(writer, cy.no, true));
  await logIn(group, as('bob'));
  expect(await idsIn(group)).toEqual(['ada@example.com', 'bob@example.com']);
});

test("removing a provider takes its ties and leaves its members and others' ties", async () => {
  const { group, as } = await start('ada@example.com-di', { admit: 'anyone' });
  const ada = await logIn(group, as('ada'));
  const cy = await logIn(group, as('cy'));
  await removeProvider(group.store, 'github');
  expect(await tiesIn(group)).toEqual(['ada-di']);
  expect(await idsIn(group)).toEqual(['ada@example.com', 'di', cy.status.me.id]);
  expect(await linkedAccounts(ada)).toEqual([]);
});
