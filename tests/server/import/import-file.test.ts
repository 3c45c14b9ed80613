import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lastChange } from '../../../server/db/store.js';
import { erasePerson } from '../../../server/group/erasure.js';
import { addPerson } from '../../../server/group/identifiers.js';
import { findPerson } from '../../../server/group/people.js';
import { addTie, listTies, removeTie, sourceNumber, tieOf } from '../../../server/group/ties.js';
import { importFile } from '../../../server/import/import-file.js';
import { needData } from '../../support/needs.js';
import { newGroup } from './group.js';

const chain = (length) => Array.from({ length }, (_, i) => `p${i},p${i + 1}\n`).join('');

test('counts people, distinct ties and the rows that gave nothing', async () => {
  const { add, ties } = await newGroup();
  const report = await add('ties.txt', 'ada bob\nbob ada\nada bob\ncy cy\nbob dee\n');
  expect(report).toMatchObject({ people: 4, ties: 2, skipped: 3, source: 'ties.txt' });
  expect(await ties()).toEqual(['ada-bob', 'bob-dee']);
});

test.for([
  ['ego-facebook.txt', 4039, 88_234, 0],
  ['email-eu-core.txt', 1005, 16_064, 25_571 - 16_064],
  ['deezer-europe.csv.gz', 28_281, 92_752, 0],
  ['github-developers.csv.gz', 37_700, 289_003, 0],
])('imports %s with its published counts', async ([name, people, ties, skipped], context) => {
  const path = needData(context, `graphs/${name}`);
  const { store } = await newGroup();
  expect(await importFile(store, path)).toMatchObject({ people, ties, skipped });
  expect(await listTies(store.read)).toHaveLength(ties);
});

describe('sources', () => {
  test('a second file adds to the first, and a file again replaces its own ties alone', async () => {
    const { add, ties } = await newGroup();
    await add('one.csv', 'ada,bob\nbob,cy\ncy,dee\n');
    await add('two.csv', 'cy,bob\ndee,eve\n');
    const { changes } = await add('one.csv', 'ada,bob\neve,fay\n');
    expect(changes).toEqual({ peopleAdded: 1, peopleRenamed: 0, tiesAdded: 1, tiesRemoved: 2 });
    expect(await ties()).toEqual(['ada-bob', 'bob-cy', 'dee-eve', 'eve-fay']);
  });

  test('can be named, and emptied by a header alone but not by an empty file', async () => {
    const { add, ties } = await newGroup();
    await add('march.csv', 'ada,bob\n', { source: 'hr' });
    await add('april.csv', 'ada,cy\n', { source: 'hr' });
    await expect(add('hr', '\n')).rejects.toMatchObject({ code: 'empty-file' });
    await expect(add('x', 'a,b\n', { source: ' ' })).rejects.toMatchObject({ code: 'bad-option' });
    expect(await ties()).toEqual(['ada-cy']);
    await add('hr', 'a,b\n');
    expect(await ties()).toEqual([]);
  });

  test("leave a provider's ties alone, and do not bring back one that a member removed", async () => {
    const { store, add, ties, no } = await newGroup();
    await add('github', 'ada,bob\nbob,cy\n');
    const [ada, bob, cy] = [await no('ada'), await no('bob'), await no('cy')];
    await store.write(async (writer) => {
      await addTie(writer, tieOf(ada, cy), await sourceNumber(writer, 'provider', 'github'));
      await removeTie(writer, tieOf(ada, bob));
    });
    await add('github', 'ada,bob\n');
    expect(await ties()).toEqual(['ada-cy']);
  });

  test('after any series of imports, the ties are those of the last file of each name', async () => {
    const person = fc.nat(12).map((n) => `p${n}`);
    const file = fc.tuple(fc.constantFrom('x', 'y', 'z'), fc.array(fc.tuple(person, person)));
    const property = fc.asyncProperty(fc.array(file, { maxLength: 6 }), async (files) => {
      const { add, ties } = await newGroup();
      const latest = new Map();
      for (const [name, rows] of files) {
        const text = `a,b\n${rows.join('\n')}`;
        const before = latest.get(name) ?? [];
        const now = new Set(
          rows.filter(([a, b]) => a !== b).map((row) => row.toSorted().join('-')),
        );
        latest.set(name, [...now]);
        const planned = await add(name, text, { dryRun: true });
        expect(await add(name, text)).toEqual({ ...planned, dryRun: false });
        expect(planned.changes.tiesRemoved).toBe(before.filter((tie) => !now.has(tie)).length);
        expect(new Set(await ties())).toEqual(new Set([...latest.values()].flat()));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('people', () => {
  test('get new names, keep theirs where a file has none, and have their address recorded', async () => {
    const { store, add, owner } = await newGroup();
    await add('one.csv', 'Name,Email\nAda Byron,Ada@Example.com\n');
    const { changes } = await add('one.csv', 'Name,Email\nAda Lovelace,ada@example.com\n');
    await add('two.csv', 'ADA@example.com,bob@example.com\n');
    expect(changes).toMatchObject({ peopleAdded: 0, peopleRenamed: 1 });
    expect(await findPerson(store.read, 'ada@example.com')).toMatchObject({ name: 'Ada Lovelace' });
    expect(await owner('ada@example.com')).toBe('ada@example.com');
    expect(await owner('bob@example.com')).toBe('bob@example.com');
  });

  test('are found by a rostered address, which moves when it is given to someone else', async () => {
    const { add, ties, owner } = await newGroup();
    const byNumber = { columns: { id: 'Staff no' } };
    await add('hr.csv', 'Staff no,Email\nE1,ada@example.com\n', byNumber);
    await add('ties.csv', 'ada@example.com,bob@example.com\n');
    expect(await ties()).toEqual(['E1-bob@example.com']);
    await add('hr.csv', 'Staff no,Email\nE2,ada@example.com\nE3,bob@example.com\n', byNumber);
    expect(await owner('ada@example.com')).toBe('E2');
    expect(await owner('bob@example.com')).toBe('bob@example.com');
  });

  test('stay out once erased on request, with their ties and their address', async () => {
    const { store, add, ties, no, owner } = await newGroup();
    const text = 'ada@x.org,bob@x.org\nbob@x.org,cy@x.org\ncy@x.org,ada@x.org\n';
    await add('ties.csv', text);
    const bob = await no('bob@x.org');
    await store.write((writer) => erasePerson(writer, bob, true));
    expect(await add('ties.csv', text)).toMatchObject({ people: 2, ties: 1, skipped: 2 });
    const byNumber = await add('hr.csv', 'ID,Email\n7,BOB@x.org\n', { columns: { id: 'ID' } });
    expect(byNumber).toMatchObject({ people: 0, skipped: 1 });
    expect(await ties()).toEqual(['ada@x.org-cy@x.org']);
    expect([await no('bob@x.org'), await owner('bob@x.org')]).toEqual([undefined, undefined]);
  });

  test('keep IDs that look like numbers, JSON or SQL as text', async () => {
    const { store, add } = await newGroup();
    const ids = [
      '007',
      '7',
      '1e3',
      'null',
      '[1]',
      "'); drop table people; --",
      'a\\b',
      '😀',
      '{x}',
    ];
    await add('ties.tsv', `a\tb\n${ids.map((id) => `hub\t${id}\n`).join('')}`);
    const rows = await store.read.selectFrom('people').select('id').orderBy('no').execute();
    expect(rows.map(({ id }) => id).sort()).toEqual(['hub', ...ids].sort());
    const next = await store.write((writer) => addPerson(writer, 'late'));
    expect(next).toBe(ids.length + 1);
  });
});

describe('all or nothing', () => {
  test.for([
    ['bad-row', `${chain(30_000)}alone\n`, {}],
    ['manager-cycle', 'employee,manager\nx,y\ny,x\n', {}],
    ['import-failed', chain(30_000), { beforeCommit: () => Promise.reject(new Error('full')) }],
  ])('%s leaves the old data whole', async ([code, text, options]) => {
    const { add, dump } = await newGroup();
    await add('ties.csv', 'ada@x.org,bob@x.org\n');
    const before = await dump();
    await expect(add('ties.csv', text, options)).rejects.toMatchObject({ code });
    expect(await dump()).toEqual(before);
  });

  test.for(['reading', 'people', 'ties'])('so does stopping it at the %s step', async (at) => {
    const { add, dump } = await newGroup();
    await add('ties.csv', 'ada,bob\n');
    const before = await dump();
    const stop = new AbortController();
    const onProgress = (step) => step === at && stop.abort();
    const importing = add('ties.csv', chain(30_000), { signal: stop.signal, onProgress });
    await expect(importing).rejects.toMatchObject({ code: 'cancelled' });
    expect(await dump()).toEqual(before);
  });

  test('a dry run, and an import that changes nothing, write nothing', async () => {
    const { add, dump } = await newGroup();
    await add('ties.csv', 'ada,bob\n');
    const before = await dump();
    await add('ties.csv', 'Name,Email,Team\nCy,cy@x.org,A\nDee,dee@x.org,A\n', { dryRun: true });
    await add('ties.csv', 'bob,ada\n');
    expect(await dump()).toEqual(before);
  });

  test('readers get their turn during an import, and see none of it until it ends', async () => {
    const { store, add } = await newGroup();
    const shares = { reading: [], people: [], ties: [] };
    const seen = [];
    const onProgress = (step, share) => {
      shares[step].push(share);
      if (step === 'ties' && share < 0.5) setImmediate(() => seen.push(listTies(store.read)));
    };
    await add('ties.csv', chain(30_000), { onProgress });
    expect(new Set((await Promise.all(seen)).map(({ length }) => length))).toEqual(new Set([0]));
    for (const list of Object.values(shares)) {
      expect(list).toEqual(list.toSorted((a, b) => a - b));
      expect(list.at(-1)).toBe(1);
    }
    expect(await lastChange(store.read)).toBe(1);
  });
});
