import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { FolderStorage } from '../../client/node/folder-storage.js';
import { APP_ID, launchAgent } from '../../main/shell/login-files.js';
import afterPack from '../../packaging/after-pack.js';
import { wrapError } from '../../protocol/errors.js';
import { LogFile } from '../../system/log-file.js';
import { tempDir } from '../support/cleanup.js';
import { root } from '../support/needs.js';

test('a profile is written although something has it open for a while, as a virus scanner does', async () => {
  const storage = new FolderStorage(tempDir());
  await storage.write(Buffer.from('old'));
  setTimeout(closeSync, 200, openSync(join(storage.place, 'profile.json'), 'r'));
  await storage.write(Buffer.from('new'));
  expect([String(await storage.read()), readdirSync(storage.place)]).toEqual([
    'new',
    ['profile.json'],
  ]);
});

test('the log takes codes and places in the code, and no names', () => {
  const log = new LogFile(join(tempDir(), 'app.log'));
  const cause = Object.assign(new Error('Ada'), { code: 'ENOSPC' });
  log.error('error', wrapError('cannot-write', 'no room for Ada:1:2\nin /home/ada', cause));
  log.error('error', 'Ada');
  for (const state of [undefined, 'ok', 'ok', 'Ada Lovelace', 'ada@example.com', null]) {
    log.watch('sync', { state });
  }
  const text = readFileSync(log.path, 'utf8');
  expect(text).not.toMatch(/ada/i);
  expect(text.split('\n').map((line) => line.slice(25))).toEqual([
    expect.stringMatching(
      /^error kind=SoPaLError code=cannot-write cause=ENOSPC errors\.ts:\d+:\d+ /,
    ),
    'error ',
    'sync state=ok',
    'sync state=?',
    'sync none',
    '',
  ]);
});

test('the log keeps to two files of 256 kB, and a missing folder stops nothing', () => {
  const dir = tempDir();
  const log = new LogFile(join(dir, 'app.log'));
  for (let n = 0; n < 800; n++) log.write('x'.repeat(1000), { n });
  expect(readdirSync(dir)).toEqual(['app.log', 'app.log.old']);
  for (const name of readdirSync(dir)) expect(statSync(join(dir, name)).size).toBeLessThan(264_000);
  expect(readFileSync(log.path, 'utf8')).toMatch(/n=799\n$/);
  expect(() => new LogFile(join(dir, 'no', 'app.log')).write('start', {})).not.toThrow();
});

test("macOS's launch agent keeps every argument, under the package's own ID", () => {
  const command = ['/Applications/Social PaL.app/x', '--profile', '/R&D/<ada>', '--hidden'];
  const texts = [];
  const parser = new SaxesParser();
  parser.on('text', (text) => text.trim() && texts.push(text));
  parser.write(launchAgent(command)).close();
  expect(texts.slice(texts.indexOf('ProgramArguments') + 1, -1)).toEqual(command);
  expect(readFileSync(join(root, 'electron-builder.yml'), 'utf8')).toContain(`appId: ${APP_ID}\n`);
});

test("a Mac's executable gets a UUID of its own, and no other change", () => {
  const header = `cffaedfe${'00'.repeat(12)}02000000${'00'.repeat(12)}`;
  const [before, uuid, after] = [
    `${header}2a000000080000001b00000018000000`,
    '4c'.repeat(16),
    'ffff',
  ];
  const packed = (id, content = before + uuid + after) => {
    const appOutDir = tempDir();
    const path = join(appOutDir, 'Pal.app/Contents/MacOS/Pal');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, 'hex');
    const packager = { appInfo: { id, productFilename: 'Pal' } };
    afterPack({ electronPlatformName: 'darwin', appOutDir, packager });
    return readFileSync(path, 'hex');
  };
  expect(packed('a')).toMatch(new RegExp(`^${before}(?!${uuid}).{32}${after}$`));
  expect(new Set([packed('a'), packed('a'), packed('b')]).size).toBe(2);
  expect(() => packed('a', 'cafebabe'.repeat(20))).toThrow('for one processor');
});
