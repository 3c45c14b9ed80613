import { addPerson } from '../../server/group/people.js';
import { addTie, sourceNumber, tieOf } from '../../server/group/ties.js';
import { startServer } from '../../server/server.js';
import { closing, tempDir } from './cleanup.js';

/** Adds ties, given as `'ada-bob bob-cy'` or as pairs. A lone ID adds a person without ties. */
export function addTies(store, ties, names = {}) {
  const pairs =
    typeof ties === 'string' ? (ties.match(/\S+/g) ?? []).map((tie) => tie.split('-')) : ties;
  return store.write(async (writer) => {
    const source = await sourceNumber(writer, 'file', 'sample.csv');
    for (const [a, b = a] of pairs) {
      const tie = tieOf(await addPerson(writer, a, names[a]), await addPerson(writer, b, names[b]));
      await addTie(writer, tie, source);
    }
  });
}

/** A real server on loopback that stops when the test ends. `options` go to `startServer`. */
export async function startGroup(ties = '', { names = {}, ...options } = {}) {
  const dataDir = options.dataDir ?? tempDir();
  const server = closing(await startServer({ host: '127.0.0.1', port: 0, ...options, dataDir }));
  await addTies(server.store, ties, names);
  return { ...server, dataDir };
}
