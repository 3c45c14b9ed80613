import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { formatLink } from '../../protocol/invite.js';
import { coder, GitHubStandIn } from '../sources/stand-ins/github.js';
import { tempDir } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { addProvider, openBrowser } from './support.js';

const SOON = { timeout: 60_000 };

async function start() {
  const group = await startGroup('ada@example.com');
  const accounts = [coder(1, 'ada', [2]), coder(2, 'bob', [1])];
  const github = await GitHubStandIn.start({ accounts, user: accounts[0] });
  await addProvider(group, 'github', github);
  const profile = join(tempDir(), 'profile');
  return {
    group,
    github,
    profile,
    login: ['login', formatLink(group.address), '--profile', profile],
  };
}

const addressShownBy = (run) => vi.waitFor(() => /^(http\S+)\n/m.exec(run.stderr)[1], SOON);

test('login hands the address to the browser, joins and exits', async (context) => {
  if (process.platform === 'win32') context.skip('the stand-in browser is a shell script');
  const { login } = await start();
  const BROWSER = join(tempDir(), 'browser');
  writeFileSync(BROWSER, '#!/bin/sh\nprintf %s "$1" > "$0.new" && mv "$0.new" "$0.url"\n', {
    mode: 0o755,
  });
  const run = startCli(login, { env: { ...process.env, BROWSER } });
  await openBrowser(await vi.waitFor(() => readFileSync(`${BROWSER}.url`, 'utf8'), SOON));
  expect(await run.ended).toMatchObject({ code: 0, stdout: 'Joined Our group as ada.\n' });
});

test.each([
  ['cancelled', [], async (run) => run.stop(await addressShownBy(run).then(() => 'SIGINT'))],
  ['declined', [], async (run) => openBrowser(await addressShownBy(run))],
  ['not finished in time', ['--timeout', '0.2'], () => {}],
])('a login that is %s says so, and leaves no profile', async (words, flags, act) => {
  const { github, login, profile } = await start();
  github.user = undefined;
  const run = startCli([...login, '--no-browser', ...flags]);
  await act(run);
  expect(await run.ended).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
  expect(existsSync(profile)).toBe(false);
});

test('accounts links, lists and unlinks', async () => {
  const { group } = await start();
  const profile = ['--profile', (await joinAs(group, 'ada@example.com')).profileDir];
  const run = startCli(['accounts', 'link', '--no-browser', ...profile]);
  await openBrowser(await addressShownBy(run));
  expect(await run.ended).toMatchObject({ code: 0, stdout: 'github: ada, 1 tie\n' });
  expect((await runCli(['accounts', 'unlink', 'github', ...profile])).code).toBe(0);
  expect((await runCli(['accounts', '--json', ...profile])).stdout).toBe('[]\n');
});
