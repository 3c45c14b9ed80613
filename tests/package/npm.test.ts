// The npm package, installed in an empty folder as a user would. It needs a package registry.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { startProgram } from '../support/cli.js';
import { root } from '../support/needs.js';

async function run(command, cwd) {
  const { code, stdout, stderr } = await startProgram(command, { cwd }).ended;
  expect(code, `${command.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

const sources = {
  'npm pack': async (dir) => {
    const name = await run(['npm', 'pack', '--silent', '--pack-destination', dir], root);
    return join(dir, name.trim().split('\n').at(-1));
  },
  'a git+file URL': async () => `git+${pathToFileURL(root)}`,
};

const TYPED_USE = `
  import { type Result, SoPaLClient } from 'social-pal';
  const client = await SoPaLClient.open({ profileDir: 'profile' });
  const first: Uint8Array = client.startSoPaLSession('peer');
  const result: Result = client.getResult('peer');
  // @ts-expect-error The types are real ones: a length is no string.
  const wrong: string = result.length;`;

test.each(Object.keys(sources))(
  'installed from %s, it runs without Electron',
  { timeout: 900_000 },
  async (from) => {
    const dir = tempDir();
    writeFileSync(join(dir, 'package.json'), '{}');
    await run(
      ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await sources[from](dir)],
      dir,
    );
    expect(
      ['electron', 'electron-store'].filter((name) => existsSync(join(dir, 'node_modules', name))),
    ).toEqual([]);

    const command = join(dir, 'node_modules/.bin/social-pal');
    const { peers } = JSON.parse(await run([command, 'demo', '--json'], dir));
    expect([...new Set(peers.map(({ length }) => length))]).toEqual([1, 2, 3, 4, null]);

    const demo = startProgram([command, 'demo'], { cwd: dir });
    const [, url] = await demo.waitFor(/^open (\S+)$/m);
    const page = await fetch(url, { redirect: 'manual' });
    expect(page.status).toBeLessThan(400);
    expect(existsSync(join(dir, 'node_modules/social-pal/dist/pages/app/main.js'))).toBe(true);
    expect((await demo.stop('SIGINT')).code).toBe(0);

    const both =
      "import('social-pal').then((m) => console.log(typeof m.SoPaLClient.join, typeof require('social-pal').SoPaLClient.open))";
    expect(await run([process.execPath, '-e', both], dir)).toBe('function function\n');

    writeFileSync(join(dir, 'use.mts'), TYPED_USE);
    const flags = [
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
      '--typeRoots',
      join(root, 'node_modules/@types'),
    ];
    await run([join(root, 'node_modules/.bin/tsc'), ...flags, 'use.mts'], dir);
  },
);
