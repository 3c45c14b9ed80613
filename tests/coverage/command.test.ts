import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { orgChart } from '../console/sample-files.js';
import { tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { saved } from '../support/files.js';

test('prints JSON alone on standard output, the same each time, and draws the chart', async () => {
  const chart = join(tempDir(), 'chart.svg');
  const args = ['coverage', saved(orgChart(100)), '--members', '20,40', '--pairs', '50', '--json'];
  const { code, stdout } = await runCli([...args, '--svg', chart]);
  expect(code).toBe(0);
  const rows = JSON.parse(stdout);
  expect(rows).toHaveLength(12);
  expect(JSON.stringify(rows[0])).toBe('{"members":20,"length":2,"ersatz":true,"mean":100,"sd":0}');
  expect((await runCli(args)).stdout).toBe(stdout);

  let dots = 0;
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => {
    if (name === 'circle') dots++;
  });
  parser.write(readFileSync(chart, 'utf8')).close();
  expect(dots).toBe(12);
});

test('prints a table, which says where no pair is that far apart', async () => {
  const { stdout } = await runCli(['coverage', saved('hub,a\nhub,b\nhub,c\n'), '--members', '100']);
  expect(stdout.split('\n').map((line) => line.replace(/ +/g, ' '))).toEqual([
    'Members Length With ersatz Without',
    '100% 2 100.00% ± 0.00 100.00% ± 0.00',
    '100% 3 no such pair no such pair',
    '100% 4 no such pair no such pair',
    '',
  ]);
});

test.for([
  ['a,b\n1,2\n', ['--members', '0'], 2, /percentages above 0/],
  ['a,b\n1,2\n', ['--members', '20,,x'], 2, /percentages above 0/],
  ['a,b\n1,2\n', ['--runs', '0'], 2, /whole number/],
  ['a,b\n1,2\n', ['--svg', 'no/such/folder/chart.svg'], 1, /cannot write/],
  ['Name,Email\nAda,ada@example.com\n', [], 1, /has no ties/],
])('refuses %j with %j', async ([text, args, code, stderr]) => {
  expect(await runCli(['coverage', saved(text), ...args])).toMatchObject({
    code,
    stderr: expect.stringMatching(stderr),
  });
});
