// Holds the manual to the code that it describes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startGroup } from '../support/group.js';
import { root } from '../support/needs.js';
import { commandsOf, routesOf } from './interface.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));

function linksIn(page) {
  return [...read(page).matchAll(/\[([^[\]]+)\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(
    ([, text, path, anchor]) => ({
      page,
      text,
      anchor,
      path: path ? join(dirname(page), path) : page,
    }),
  );
}

function anchorsIn(page) {
  return [...read(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file and a heading, and the README lists every page', () => {
  const links = ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)].flatMap(
    linksIn,
  );
  const broken = links.filter(
    ({ path, anchor }) =>
      !existsSync(join(root, path)) || (anchor && !anchorsIn(path).includes(anchor)),
  );
  expect(broken).toEqual([]);
  expect(docs.filter((name) => !read('README.md').includes(`(docs/${name})`))).toEqual([]);
});

test('each test that the page on security names is there', () => {
  const cited = linksIn('docs/security.md').filter(({ path }) => path.endsWith('.test.ts'));
  expect(cited).not.toEqual([]);
  expect(cited.filter(({ path, text }) => !read(path).includes(text))).toEqual([]);
});

test.for([
  ['command', 'docs/command-line.md', () => commandsOf()],
  ['route', 'docs/http.md', async () => routesOf((await startGroup()).context)],
])('every %s is in %s', async ([, page, list]) => {
  const names = (await list()).flatMap(
    (line) => /^(?:command social-pal|route) (.+)/.exec(line)?.[1] ?? [],
  );
  expect(names).not.toEqual([]);
  expect(names.filter((name) => !read(page).includes(`\`${name}`))).toEqual([]);
});
