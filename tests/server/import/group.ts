import { findPerson } from '../../../server/group/people.js';
import { listTies } from '../../../server/group/ties.js';
import { hashIdentifier } from '../../../server/group/tokens.js';
import { importFile } from '../../../server/import/import-file.js';
import { undoLastImport } from '../../../server/import/undo.js';
import { openGroup } from '../../../server/open.js';
import { closing } from '../../support/cleanup.js';
import { locate } from '../../support/database.js';
import { saved } from '../../support/files.js';

/** An empty group with no server, and short ways to import into it and look at it. */
export async function newGroup() {
  const store = closing(await openGroup({ ...(await locate()), create: true }));
  return {
    store,
    add: (name, text, options) => importFile(store, saved(text, name), options),
    ties: async () => (await listTies(store.read)).map((tie) => tie.join('-')),
    no: async (id) => (await findPerson(store.read, id))?.no,
    undo: () => store.write(undoLastImport),
    suspended: async () => {
      const rows = store.read.selectFrom('suspensions').innerJoin('people', 'people.no', 'person');
      return (await rows.select('id').execute()).map(({ id }) => id).sort();
    },
    async owner(address) {
      const row = await store.read
        .selectFrom('identifiers')
        .innerJoin('people', 'people.no', 'identifiers.person')
        .select('people.id')
        .where('hash', '=', hashIdentifier(store.secret, `email:${address}`))
        .executeTakeFirst();
      return row?.id;
    },
    dump: () =>
      Promise.all(
        ['people', 'ties', 'sources', 'identifiers', 'changes', 'meta'].map((table) =>
          store.read.selectFrom(table).selectAll().execute(),
        ),
      ),
  };
}
