// Random histories, checked after each step against the rules worked out afresh.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { removeBooks, saveBook } from '../../server/contacts/books.js';
import { erasePerson } from '../../server/group/erasure.js';
import { addPerson } from '../../server/group/identifiers.js';
import { findPerson, makeMember } from '../../server/group/people.js';
import { updateSettings } from '../../server/group/settings.js';
import { listTies } from '../../server/group/ties.js';
import { importFile } from '../../server/import/import-file.js';
import { tempDir } from '../support/cleanup.js';
import { startGroup } from '../support/group.js';

const address = fc.constantFrom(...[...'abcde'].map((letter) => `${letter}@example.com`));
const step = fc.record({
  action: fc.constantFrom(
    ...'add import join join join upload upload upload upload clear toggle remove'.split(' '),
  ),
  who: address,
  book: fc.constantFrom('one', 'two'),
  listed: fc.uniqueArray(address),
});

function expectedTies({ known, books, selfReported }) {
  const lists = (member, other) => Object.values(books.get(member)).flat().includes(other);
  const members = [...books.keys()];
  const ties = new Set();
  for (const member of members) {
    for (const other of Object.values(books.get(member)).flat()) {
      const shared = members.filter((one) => lists(one, other)).length > 1;
      const counts = books.has(other)
        ? lists(other, member)
        : selfReported && (known.has(other) || shared);
      if (counts && other !== member) ties.add([member, other].sort().join());
    }
  }
  return [...ties].sort();
}

test('the ties are always those that the rules allow', async () => {
  const { store } = await startGroup();
  const file = join(tempDir(), 'attendees.csv');
  const model = { known: new Set(), books: new Map(), selfReported: false };
  const addresses = new Map();
  const seen = new Set();

  async function apply({ action, who, book, listed }) {
    const { known, books } = model;
    const no = (await findPerson(store.read, who))?.no;
    if (action === 'add' || action === 'join') {
      await store.write(async (writer) => {
        const person = await addPerson(writer, who);
        if (action === 'join') await makeMember(writer, person);
      });
      known.add(who);
      if (action === 'join' && !books.has(who)) books.set(who, {});
    } else if (action === 'import') {
      writeFileSync(file, `Name,Email\nSomeone,${who}\n`);
      await importFile(store, file);
      known.add(who);
    } else if (action === 'toggle') {
      model.selfReported = !model.selfReported;
      await store.write((writer) =>
        updateSettings(writer, { selfReportedTies: model.selfReported }),
      );
    } else if (action === 'remove' && known.delete(who)) {
      await store.write((writer) => erasePerson(writer, no, false));
      books.delete(who);
    } else if (action === 'upload' && books.has(who)) {
      const hashes = await saveBook(
        store,
        no,
        book,
        listed.map((one) => `email:${one}`),
      );
      for (const [at, hash] of hashes.entries()) addresses.set(`contact:${hash}`, listed[at]);
      books.get(who)[book] = listed;
    } else if (action === 'clear' && books.has(who)) {
      await store.write((writer) => removeBooks(writer, no));
      books.set(who, {});
    }
  }

  const property = fc.asyncProperty(fc.array(step, { minLength: 40 }), async (steps) => {
    for (const who of model.known) await apply({ action: 'remove', who });
    for (const one of steps) {
      await apply(one);
      const ties = await listTies(store.read);
      const found = ties.map((ends) =>
        ends
          .map((id) => addresses.get(id) ?? id)
          .sort()
          .join(),
      );
      expect(found.sort()).toEqual(expectedTies(model));
      for (const id of ties.flat()) {
        seen.add(addresses.has(id) ? 'stranger' : model.books.has(id) ? 'member' : 'ersatz');
      }
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 15, endOnFailure: true });
  expect([...seen].sort()).toEqual(['ersatz', 'member', 'stranger']);
});
