import { expect, test } from 'vitest';
import { listTies } from '../../server/group/ties.js';
import { importFile } from '../../server/import/import-file.js';
import { runCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';

const CONNECTIONS = `First Name,Last Name,URL,Email Address,Connected On
Zoë,Ray,https://www.linkedin.com/in/zoe-ray,Zoe@Example.com,05 Mar 2024
,,,,11 Jan 2019
Ada,King,,,06 Mar 2024
`;

test('prints an entry for each row as JSON, and what it skipped on standard error', async () => {
  expect(await runCli(['contacts', saved(CONNECTIONS), '--json'])).toEqual({
    code: 0,
    stdout: '[{"name":"Zoë Ray","emails":["zoe@example.com"]},{"name":"Ada King","emails":[]}]\n',
    stderr: '1 skipped: no name and no address (row 3)\n',
  });
});

test('prints a table for a person, in the encoding that it is told', async () => {
  const file = saved(Buffer.from(CONNECTIONS, 'latin1'));
  expect((await runCli(['contacts', file, '--encoding', 'latin1'])).stdout).toBe(
    `Name      Identifiers
Zoë Ray   email:zoe@example.com, linkedin:zoe-ray
Ada King  (none)

1 of 2 can be matched, by an e-mail address or a LinkedIn profile.
`,
  );
});

test('refuses what is no address book, in one line', async () => {
  const { code, stdout, stderr } = await runCli(['contacts', saved('1,2\n'), '--json']);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^[^\n]*it is not an address book[^\n]*\n$/);
});

test('sends a book only when told to, and two members who list each other get a tie', async () => {
  const group = await startGroup();
  await importFile(group.store, saved('ada@example.com\nzoe@example.com\n'));
  const run = async (id, book, ...flags) => {
    const { profileDir } = await joinAs(group, id);
    return runCli(['contacts', saved(book), '--profile', profileDir, ...flags]);
  };
  await run('zoe@example.com', 'Email\nada@example.com\n', '--upload');
  await run('ada@example.com', CONNECTIONS);
  expect(await listTies(group.store.read)).toEqual([]);
  const { stderr } = await run('ada@example.com', CONNECTIONS, '--upload');
  expect(stderr).toContain('Identifiers uploaded: 2.');
  expect(await listTies(group.store.read)).toEqual([['ada@example.com', 'zoe@example.com']]);
});
