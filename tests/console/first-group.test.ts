// An operator's first ten minutes, with the built command and real browsers alone.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { newPage, photograph } from '../support/browser.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { goTo } from '../support/console.js';
import { root } from '../support/needs.js';
import { openView } from '../support/view.js';

const press = (page, name) => page.getByRole('button', { name }).last().click();

async function joinBy(context, invite) {
  const { page } = await openView(context, tempDir());
  await press(page, 'Join a group');
  await page.getByLabel('Invite link').fill(invite);
  await press(page, 'Join');
  await press(page, 'Continue');
  return page;
}

test('from an empty server to a member seeing a colleague', async (context) => {
  const page = await newPage(context, { ignoreHTTPSErrors: true });
  const data = ['--data', tempDir()];
  await startCli(['server', ...data, '--host', '127.0.0.1', '--port', '0']).waitFor(/^listening/);
  await page.goto((await runCli(['admin', 'console', ...data])).stdout.trim());
  await press(page, 'Import a file');
  await page.locator('input[type=file]').setInputFiles(join(root, 'examples/staff.csv'));
  await page.getByText('An org chart with 7 people').waitFor();
  await press(page, 'Import');
  await press(page, 'Invite them');
  await press(page, 'Invite everyone');
  const download = page.waitForEvent('download');
  await press(page, 'Download the invites');
  const rows = parse(readFileSync(await (await download).path()), { columns: true, bom: true });
  const inviteOf = (email) => rows.find((row) => row.email === email).invite;

  const ada = await joinBy(context, inviteOf('ada@example.com'));
  await joinBy(context, inviteOf('alan@example.com'));
  const colleague = ada.locator('.person-row', { hasText: 'Alan Demir' });
  expect(await colleague.innerText()).toContain('You both know Ben Patel');
  await photograph(ada, 'console-first-colleague');
  await goTo(page, 'Overview');
  await goTo(page, 'People');
  await page.getByText('7 people, 2 joined').waitFor();
});
