import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createKioskInvite } from '../../server/group/invites.js';
import { appOf, sealer } from '../app/support.js';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { openView } from '../support/view.js';

test('`app` prints a link to the same screens, and ends cleanly', async (context) => {
  const group = await startGroup('ada-bob bob-cy');
  const { page, run } = await openView(context, (await joinAs(group, 'ada')).profileDir);
  await appOf(group, 'cy');
  await page.getByText('You both know bob').waitFor();

  const files = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['Name,E-mail Address\nDee,dee@example.org\n'], 'book.csv'));
    return transfer;
  });
  await page.dispatchEvent('main', 'drop', { dataTransfer: files });
  await page.getByText('dee@example.org').waitFor();
  await page.getByRole('button', { name: 'Send the addresses' }).click();
  await page.getByText('1 address sent').waitFor();

  await page.getByRole('button', { name: 'Privacy' }).click();
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  expect(readFileSync(await (await download).path(), 'utf8')).toContain('"bob"');
  expect(await run.stop()).toMatchObject({ code: 0, stderr: '' });
});

test("joining with a kiosk's invite turns the page into the kiosk", async (context) => {
  const group = await startGroup('ada');
  const { page } = await openView(context, tempDir());
  await page.getByRole('button', { name: 'Join a group' }).click();
  await page.getByLabel('Invite link').fill(await createKioskInvite(group.store, 'Hall B'));
  await page.keyboard.press('Enter');
  await page.getByText('Hall B').first().waitFor();
});

test('a sealed profile or an unknown interface is one clear line, and nothing changes', async () => {
  const { profileDir } = await joinAs(await startGroup('ada'), 'ada', { sealer });
  const before = readFileSync(join(profileDir, 'profile.json'));
  expect(await runCli(['app', '--profile', profileDir, '--interface', 'lo'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^social-pal: .*key store.*open it in the desktop app.*\n$/),
  });
  expect(readFileSync(join(profileDir, 'profile.json'))).toEqual(before);
  if (process.platform !== 'linux') return;
  const { code, stderr } = await runCli(['app', '--profile', tempDir(), '--interface', 'absent0']);
  expect([code, stderr]).toEqual([1, expect.stringContaining('no network interface absent0')]);
});
