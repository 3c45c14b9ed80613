// `npm run demo` where no window can open.
import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { closing, tempDir } from '../support/cleanup.js';
import { startProgram } from '../support/cli.js';
import { needElectron } from '../support/electron.js';
import { openDisplay } from '../support/electron-process.js';
import { saved } from '../support/files.js';
import { root } from '../support/needs.js';

/** Runs what follows as an ordinary user who may make no user namespace, as on Ubuntu 24.04. */
const RESTRICTED = [
  ...['unshare', '--map-root-user', 'sh', '-c'],
  'echo 1 >/proc/sys/user/max_user_namespaces && exec unshare --map-user=1000 --map-group=1000 "$@"',
  'sh',
];

function launch(via, env) {
  const command = [...via, process.execPath, join(root, 'scripts/launch.js'), 'demo'];
  const all = { ...process.env, WAYLAND_DISPLAY: '', XDG_CONFIG_HOME: tempDir(), ...env };
  return startProgram(command, { env: all });
}

function standIn(script) {
  const path = saved(`#!/bin/sh\n${script}\n`, 'electron');
  chmodSync(path, 0o755);
  return { DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: dirname(path) };
}

async function expectBrowserView(run, reason) {
  try {
    const [, url] = await run.waitFor(/^open (\S+)\n/m);
    expect(run.stderr).toContain(`${reason}, so this runs in the browser view`);
    expect((await fetch(url, { redirect: 'manual' })).status).toBeLessThan(400);
  } finally {
    await run.stop();
  }
  expect((await run.ended).code).toBe(0);
}

test('where the sandbox is blocked it stays on, and the browser view opens', async (context) => {
  needElectron(context);
  const [program, ...words] = RESTRICTED;
  if (spawnSync(program, [...words, 'true']).status !== 0) context.skip('no user namespaces');
  const display = closing((await openDisplay()) ?? context.skip('there is no display and no Xvfb'));
  await expectBrowserView(launch(RESTRICTED, display.env), "This system blocks Electron's sandbox");

  const { stdout } = await launch(RESTRICTED, standIn('echo "$@"')).ended;
  expect(stdout).toBe(`${root} --demo\n`);
});

test('so it does without a display, or without Electron', async () => {
  await expectBrowserView(launch([], { DISPLAY: '' }), 'There is no display');
  const absent = { DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: tempDir() };
  await expectBrowserView(launch([], absent), "Electron's binary is not to be had");
});

test("the app's own failure is passed on as it is", async () => {
  const run = launch([], standIn('echo "social-pal: no such file" >&2; exit 2'));
  expect(await run.ended).toEqual({ code: 2, stdout: '', stderr: 'social-pal: no such file\n' });
});
