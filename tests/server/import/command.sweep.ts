// What `admin import` and `admin undo` tell an operator.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emailOf, orgChart } from '../../console/sample-files.js';
import { tempDir } from '../../support/cleanup.js';
import { runCli, startProgram } from '../../support/cli.js';
import { saved } from '../../support/files.js';
import { needProgram, root } from '../../support/needs.js';

function newFolder() {
  const data = join(tempDir(), 'group');
  const admin = (...args) => runCli(['admin', ...args, '--data', data]);
  const add = (text, ...more) => admin('import', saved(text, 'staff.csv'), ...more);
  const ties = async () => (await admin('ties')).stdout;
  return { data, admin, add, ties };
}

test('a new group, a file that is cut off, a large loss and its undo', async () => {
  const { admin, add, ties } = newFolder();
  const first = await add(orgChart(60));
  expect(first.stderr).toMatch(/no group in .* a new one was made/);
  expect(first.stdout).toMatch(/\d+% of pairs would get a length/);
  const before = await ties();

  const cut = await add(orgChart(60).slice(0, -8));
  expect(cut).toMatchObject({ code: 1, stderr: expect.stringContaining('row 61 is cut off') });
  const short = await add(orgChart(20), '--complete');
  expect(short.stdout).toContain(`Suspended: ${emailOf(20)}`);
  expect(short.stderr).toMatch(/Warning: This import suspends 40 of .* admin undo/);
  expect((await admin('undo')).stdout).toContain('40 people restored');
  expect(await ties()).toBe(before);
});

test('a file without ties says so first, with what might give some', async () => {
  const { add } = newFolder();
  const list = 'Name,Company,Diet\nAda King,Acme,Vegan\nBob Ray,Acme,\n';
  expect((await add(list)).stdout).toMatch(
    /^staff.csv gives no ties.\nColumns not used: Diet\n--by-company/,
  );
  const { stdout } = await add(list, '--by-company', '--json');
  expect(JSON.parse(stdout)).toEqual({ people: 2, ties: 1, skipped: 0 });
});

test('an author under another name is merged with an attendee, for later papers too', async () => {
  const { admin, add, ties } = newFolder();
  const papers = (other) => saved(`@misc{a, author = {Ada Byron and ${other}}}`, 'papers.bib');
  await add('Name,Email\nAda King,ada@x.org\nBob Ray,bob@x.org\nCy Low,cy@x.org\n');
  await admin('import', papers('Bob Ray'));
  expect(await admin('merge', 'ada@x.org', 'author:Ada Byron')).toMatchObject({ code: 0 });
  expect(await ties()).toContain('ada@x.org,bob@x.org');
  await admin('import', papers('Cy Low'));
  expect(await ties()).toContain('ada@x.org,cy@x.org');
});

test('at a terminal, a large loss waits for a yes', async (context) => {
  if (process.platform !== 'linux') context.skip("it needs util-linux's script");
  const script = needProgram(context, 'script');
  const { data, add, ties } = newFolder();
  await add(orgChart(60));
  const before = await ties();
  const words = [process.execPath, join(root, 'dist/cli.js'), 'admin', 'import', '--data', data];
  const command = [...words, saved(orgChart(20), 'staff.csv')].map((word) => `'${word}'`).join(' ');
  const answer = (input) => startProgram([script, '-qec', command, '/dev/null'], { input }).ended;

  expect(await answer('n\n')).toMatchObject({ code: 1, stdout: expect.stringContaining('Go on?') });
  expect(await ties()).toBe(before);
  expect((await answer('y\n')).stdout).toContain('Imported 20 people');
});
