// On a Node with `node:sqlite`, a flag leaves a command with libsql. Node 20 has libsql alone.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { saved } from '../support/files.js';

const hasBoth = process.versions.sqlite !== undefined;
const libsql = { env: { ...process.env, NODE_OPTIONS: hasBoth ? '--no-experimental-sqlite' : '' } };

test('what one driver writes, the other reads and adds to', async () => {
  const data = tempDir();
  const admin = async (options, ...args) => {
    const { code, stdout, stderr } = await runCli(['admin', ...args, '--data', data], options);
    expect([code, stderr]).toEqual([0, expect.not.stringContaining('Warning')]);
    return stdout;
  };
  const names = ['Zoë Ünal', '李 娜 🌍', "O'Brien"];
  for (const [at, options] of [libsql, {}, libsql].entries()) {
    await admin(options, 'import', saved(`id,name\n${2 ** 53}${at},${names[at]}\n`));
    const listed = await admin(options === libsql ? {} : libsql, 'people');
    for (const name of names.slice(0, at + 1)) expect(listed).toContain(name);
    if (at > 0 || !hasBoth) continue;
    // The header has the version of the library that made the file, as 3045001 for 3.45.1.
    const own = process.versions.sqlite.replace(/\.(\d+)/g, (_, part) => part.padStart(3, '0'));
    expect(String(readFileSync(join(data, 'group.db')).readUInt32BE(96))).not.toBe(own);
  }
});

test('a dry run removes its copy of the group, with libsql too', async () => {
  const args = [
    'admin',
    'import',
    saved('a b\nb c\n', 'ties.txt'),
    '--dry-run',
    '--data',
    tempDir(),
  ];
  expect(await runCli(args, libsql)).toMatchObject({ code: 0 });
});
