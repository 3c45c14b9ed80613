import { addPerson } from '../../server/group/identifiers.js';
import { addTie, sourceNumber, tieOf } from '../../server/group/ties.js';
import { startServer } from '../../server/server.js';
import { closing, tempDir } from './cleanup.js';
import { locate } from './database.js';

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

/**
 * A real server on loopback that stops when the test ends. `options` go to `startServer`.
 * The result also has the `dataDir` and `databaseUrl` by which to open the same group again.
 */
export async function startGroup(ties = '', { names = {}, ...options } = {}) {
  const { dataDir = tempDir(), databaseUrl } = options;
  const location = 'databaseUrl' in options ? { dataDir, databaseUrl } : await locate(dataDir);
  const server = closing(
    await startServer({ host: '127.0.0.1', port: 0, ...options, ...location }),
  );
  await addTies(server.store, ties, names);
  return { ...server, ...location };
}
