// Electron's node:crypto is BoringSSL, which lacks some of what plain Node has.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { needElectron } from '../support/electron.js';
import { startGroup } from '../support/group.js';
import { needData } from '../support/needs.js';

async function runInElectron(context, contents, ...args) {
  const binary = needElectron(context);
  const outfile = join(tempDir(), 'check.cjs');
  await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    platform: 'node',
    target: 'node18',
    outfile,
  });
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const { stdout } = await promisify(execFile)(binary, [outfile, ...args], {
    env,
    timeout: 60_000,
  });
  const [version, result] = JSON.parse(stdout);
  expect(version).toMatch(/^\d+\./);
  return result;
}

test('the Noise vectors come out the same inside Electron', async (context) => {
  const file = needData(context, 'noise/nn-25519-aesgcm-sha256.json');
  const { vectors } = JSON.parse(readFileSync(file, 'utf8'));
  const script = `
    import { playVector } from './noise-vectors.ts';
    const played = JSON.parse(process.argv[2]).map((vector) => playVector(vector).messages);
    console.log(JSON.stringify([process.versions.electron, played]));`;
  expect(await runInElectron(context, script, JSON.stringify(vectors))).toEqual(
    vectors.map(({ messages }) => messages),
  );
});

test("a whole discovery runs inside Electron, on bundles from Node's server", async (context) => {
  const group = await startGroup('ada-bob ada-cy bob-cy');
  const dirs = [await joinAs(group, 'ada'), await joinAs(group, 'bob')].map(
    ({ profileDir }) => profileDir,
  );
  const script = `
    import { SoPaLClient } from '../../client/index.ts';
    Promise.all(process.argv.slice(2).map((profileDir) => SoPaLClient.open({ profileDir }))).then((sides) => {
      let message = sides[0].startSoPaLSession('peer');
      for (let turn = 1; message; turn++) message = sides[turn % 2].handleSoPaLMessage('peer', message).reply;
      console.log(JSON.stringify([process.versions.electron, sides[0].getResult('peer')]));
    });`;
  expect(await runInElectron(context, script, ...dirs)).toEqual({
    outcome: 'path',
    length: 1,
    common: ['cy'],
    via: 1,
    name: 'bob',
  });
});
