import { expect, test } from 'vitest';
import { erasePerson } from '../../../server/group/erasure.js';
import { allBadges } from '../../../server/kiosks/badges.js';
import { newGroup } from './group.js';

const FILES = {
  'list.csv': 'Name,Email\nAda King,ada@x.org\nAlan King,alan@x.org\nJörg Low,low@x.org\n',
  'papers.bib': String.raw`@misc{a, author = {King, Ada and Ray, Bob}}
@misc{b, author = {B. Ray and J{\"o}rg Low}}
@misc{c, author = {A. King and J. Low}}`,
  'talks.csv': 'Title,Speakers\nFast,Alan King & Bob Ray\n',
};
const TIES = ['ada@x.org-author:Bob Ray', 'alan@x.org-author:Bob Ray', 'author:Bob Ray-low@x.org'];

async function withFiles(names = Object.keys(FILES)) {
  const group = await newGroup();
  const notes = [];
  for (const name of names) notes.push(...(await group.add(name, FILES[name])).notes);
  return { ...group, notes };
}

test.for([
  ['list.csv', 'papers.bib', 'talks.csv'],
  ['papers.bib', 'talks.csv', 'list.csv'],
  ['talks.csv', 'list.csv', 'papers.bib'],
])('authors are the attendees, and others get no badge: %s, %s, %s', async (names) => {
  const { store, ties, notes } = await withFiles(names);
  expect(await ties()).toEqual(TIES);
  expect(notes.join()).toContain('"A. King" fits both "Ada King" and "Alan King"');
  const badges = await allBadges(store);
  expect(badges.map(({ id }) => id)).toEqual(['ada@x.org', 'alan@x.org', 'low@x.org']);
});

test('an author who registers late takes their ties, and an undo gives them back', async () => {
  const { add, undo, no, ties } = await withFiles();
  await add('late.csv', 'Name,Email\nBob Ray,bob@x.org\n');
  expect(await ties()).toEqual(TIES.map((tie) => tie.replace('author:Bob Ray', 'bob@x.org')));
  expect(await no('author:Bob Ray')).toBeUndefined();
  await undo();
  expect(await ties()).toEqual(TIES);
});

test('papers are replaced and restored, and a complete roster leaves their authors', async () => {
  const { add, undo, ties } = await withFiles();
  await add('papers.bib', '@misc{a, author = {Ada King and Di Fox}}');
  expect(await ties()).toEqual(['ada@x.org-author:Di Fox', TIES[1]]);
  await undo();
  await add('list.csv', FILES['list.csv'], { complete: true });
  expect(await ties()).toEqual(TIES);
});

test.for(['author:Bob Ray', 'ada@x.org'])('%s, once erased, stays out', async (id) => {
  const { store, add, no, ties } = await withFiles();
  const person = await no(id);
  await store.write((writer) => erasePerson(writer, person, true));
  await add('again.bib', '@misc{a, author = {King, Ada and Ray, Bob}}');
  expect(await ties()).toEqual(TIES.filter((tie) => !tie.includes(id)));
});
