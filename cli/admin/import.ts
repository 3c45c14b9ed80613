import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { describeSkipped } from '../../formats/findings.js';
import {
  COLUMN_ROLES,
  type ColumnRole,
  FILE_KINDS,
  type PeopleFileOptions,
} from '../../formats/people/options.js';
import { codeOf } from '../../protocol/errors.js';
import type { Store } from '../../server/db/store.js';
import type { ImportReport } from '../../server/import/import-file.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { openStore } from '../store.js';
import { withTableOptions } from '../table-options.js';

type Flags = DataOptions &
  Omit<PeopleFileOptions, 'columns'> &
  Partial<Record<`${ColumnRole}Column`, string>> & {
    source?: string;
    dryRun?: boolean;
    json?: boolean;
  };

const STEPS = { reading: 'Reading the file', people: 'Storing people', ties: 'Storing ties' };

export function importCommand(admin: Command): void {
  const command = withDataOptions(admin.command('import'))
    .description('add the people and ties in a file, all or nothing')
    .argument('<file>', 'an edge list, org chart, team list or attendee list: CSV, TSV or .xlsx')
    .option('--source <name>', "whose ties the file replaces (default: the file's name)")
    .option('--dry-run', 'show what would change, and change nothing')
    .option('--json', 'print the counts as JSON')
    .addOption(
      new Option('--kind <kind>', 'what the file is, if its header does not show').choices(
        FILE_KINDS,
      ),
    )
    .option('--header', 'take the first row for a header')
    .option('--no-header', 'take the first row for data');
  for (const [role, holds] of Object.entries(COLUMN_ROLES)) {
    command.option(`--${role}-column <column>`, `the heading or number of ${holds}`);
  }
  withTableOptions(command).action(async (file: string, flags: Flags) => {
    const report = await run(file, flags);
    const { people, ties, skipped, changes } = report;
    if (flags.json) printJson({ people, ties, skipped, ...(flags.dryRun && { changes }) });
    else printSummary(report);
    for (const reason of report.reasons) (flags.json ? log : print)(describeSkipped(reason));
    for (const note of report.notes) log(`Note: ${note}`);
  });
}

async function run(file: string, flags: Flags): Promise<ImportReport> {
  const { importFile } = await import('../../server/import/import-file.js');
  const { commandOperator } = await import('../../server/console/action-log.js');
  const { logImport } = await import('../../server/console/files.js');
  const roles = Object.keys(COLUMN_ROLES) as ColumnRole[];
  const columns = Object.fromEntries(roles.map((role) => [role, flags[`${role}Column`]]));
  let store: Store | undefined;
  let scratch: string | undefined;
  // Neither a file that is refused nor a dry run leaves a new group behind.
  const open = async (): Promise<Store> => {
    store = await openStore(flags, !flags.dryRun).catch(async (error: unknown) => {
      if (codeOf(error) !== 'no-group') throw error;
      scratch = await mkdtemp(join(tmpdir(), 'social-pal-'));
      return openStore({ data: scratch }, true);
    });
    return store;
  };
  try {
    return await withProgress((show) =>
      importFile(open, file, {
        ...flags,
        columns,
        onProgress: (step, share) => show(STEPS[step], share),
        beforeCommit: logImport(commandOperator()),
      }),
    );
  } finally {
    await store?.close();
    if (scratch) await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

function printSummary({
  kind,
  source,
  columns,
  dryRun,
  people,
  ties,
  changes,
}: ImportReport): void {
  const count = (number: number, one: string, many = `${one}s`): string =>
    `${number.toLocaleString('en')} ${number === 1 ? one : many}`;
  const holds = `${count(people, 'person', 'people')} and ${count(ties, 'tie')}`;
  print(
    `${dryRun ? 'Would import' : 'Imported'} ${holds} from the ${kind.replace('-', ' ')} ${source}.`,
  );
  const read = Object.entries(columns).filter(([, heading]) => heading !== undefined);
  print(`Columns: ${read.map(([role, heading]) => `${role} = ${heading}`).join(', ')}`);
  const changed = [
    changes.peopleAdded && `${count(changes.peopleAdded, 'person', 'people')} added`,
    changes.peopleRenamed && `${count(changes.peopleRenamed, 'person', 'people')} renamed`,
    changes.tiesAdded && `${count(changes.tiesAdded, 'tie')} added`,
    changes.tiesRemoved && `${count(changes.tiesRemoved, 'tie')} removed`,
  ].filter(Boolean);
  print(`Changes${dryRun ? ', not made' : ''}: ${changed.join(', ') || 'none'}`);
}
