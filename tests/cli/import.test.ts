import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importFile } from '../../server/import/import-file.js';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { discover, joinAs } from '../support/clients.js';
import { argumentsFor, locate } from '../support/database.js';
import { saved, workbook } from '../support/files.js';
import { startGroup } from '../support/group.js';

async function operator(dataDir) {
  const where = argumentsFor(await locate(dataDir));
  return (...args) => runCli(['admin', ...args, ...where]);
}

test('prints the counts alone as JSON, and the reasons and notes on standard error', async () => {
  const admin = await operator();
  const file = saved('Our ties\n\n1 2\n2 1\n3 3\n2 4\n');
  expect(await admin('import', file, '--json')).toEqual({
    code: 0,
    stdout: '{"people":4,"ties":2,"skipped":2}\n',
    stderr: expect.stringContaining(`, so a new one was made.
1 skipped: a tie from a person to themselves (row 5)
1 skipped: a repeated tie
50% of pairs would get a length, within 4 steps.
25% of people have no tie: import more ties, such as an org chart, teams, talks or papers.
Note: row 1, "Our ties", was taken for a heading
`),
  });
});

test('takes options for a workbook, and tells a person what it read and changed', async () => {
  const admin = await operator();
  const rows = [
    ['Wer', 'Bei'],
    ['ada', ''],
    ['bob', 'ada'],
    ['cy', 'ada'],
  ];
  const file = saved(workbook({ Notes: [['Name'], ['x']], Chart: rows }), 'staff.xlsx');
  const options = ['--sheet', 'chart', '--id-column', 'wer', '--manager-column', '2'];
  expect((await admin('import', file, ...options, '--source', 'HR')).stdout).toBe(
    `Imported 3 people and 3 ties from the org chart HR.
Columns: id = Wer, manager = Bei
Changes: 3 people added, 3 ties added
100% of pairs would get a length, within 4 steps.
`,
  );
  const planned = await admin('import', saved('ada,bob\n', 'HR'), '--dry-run');
  expect(planned.stdout).toContain('Changes, not made: 2 ties removed');
  expect((await admin('ties')).stdout).toBe('a,b\nada,bob\nada,cy\nbob,cy\n');
  expect((await admin('log')).stdout.match(/HR: \d+ people, \d+ ties/g)).toEqual([
    'HR: 3 people, 3 ties',
  ]);
});

test('neither a dry run nor a refusal starts a group', async () => {
  const data = join(tempDir(), 'group');
  const run = (...args) => runCli(['admin', 'import', ...args, '--data', data]);
  const planned = await run(saved('a,b\nb,c\n'), '--dry-run', '--no-header', '--json');
  expect(JSON.parse(planned.stdout)).toMatchObject({ people: 3, changes: { tiesAdded: 2 } });
  for (const file of [saved('1,2\n3\n'), join(data, 'missing.csv')]) {
    const { code, stdout, stderr } = await run(file);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/^[^\n]*cannot read [^\n]+: (row 2|there is no such file)[^\n]*\n$/);
  }
  expect((await run(saved('1,2\n'), '--kind', 'poem')).code).toBe(2);
  expect(existsSync(data)).toBe(false);
});

test('what `admin ties` prints imports back unchanged', async () => {
  const [first, second] = [await operator(), await operator()];
  const file = saved(`a,b\n"#1","King, Ada"\n=1+1,@bob\n-7,"5"" disc"\na,b\n+a@x.org,Zoë;x\n`);
  await first('import', file);
  const { stdout } = await first('ties');
  const again = await second('import', saved(stdout), '--json');
  expect(JSON.parse(again.stdout)).toEqual({ people: 10, ties: 5, skipped: 0 });
  expect((await second('ties')).stdout).toBe(stdout);
  const planned = await first('import', saved(stdout), '--dry-run');
  expect(planned.stdout).toContain('Changes, not made: none');
});

test("when an import returns, a running server's new bundles have its ties", async () => {
  const group = await startGroup('ada bob');
  const admin = await operator(group.dataDir);
  const [ada, bob] = [await joinAs(group, 'ada'), await joinAs(group, 'bob')];
  const length = async () => {
    await Promise.all([ada.updateCapabilities(), bob.updateCapabilities()]);
    return discover(ada, bob)[0].length;
  };
  expect(await length()).toBe(null);
  await admin('import', saved('ada,cy\ncy,bob\n'));
  expect(await length()).toBe(2);
  const crowd = Array.from({ length: 6000 }, (_, at) => `p${at},p${at + 1}\n`).join('');
  await importFile(group.store, saved(`${crowd}ada,p1\nbob,p2\n`));
  expect(await length()).toBe(3);
  await admin('import', saved('a,b\n'));
  expect(await length()).toBe(null);
});
