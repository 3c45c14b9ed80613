import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import {
  COLUMN_ROLES,
  type ColumnRole,
  FILE_KINDS,
  type PeopleFileOptions,
} from '../../formats/people/options.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import type { Store } from '../../server/db/store.js';
import type { ImportOptions, ImportReport } from '../../server/import/import-file.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log } from '../output.js';
import { withProgress } from '../progress.js';
import { openStore } from '../store.js';
import { withTableOptions } from '../table-options.js';
import { printReport } from './import-report.js';
import { confirmed } from './operator.js';

type Flags = DataOptions &
  Omit<PeopleFileOptions, 'columns'> &
  Partial<Record<`${ColumnRole}Column`, string>> & {
    source?: string;
    dryRun?: boolean;
    complete?: boolean;
    yes?: boolean;
    json?: boolean;
  };

const STEPS = { reading: 'Reading the file', people: 'Storing people', ties: 'Storing ties' };

export function importCommand(admin: Command): void {
  const command = withDataOptions(admin.command('import'))
    .description('add the people and ties in a file, all or nothing')
    .argument(
      '<file>',
      'an org chart, or a list of teams, attendees, talks or ties, as CSV, TSV or .xlsx; or BibTeX',
    )
    .option('--source <name>', "whose ties the file replaces (default: the file's name)")
    .option(
      '--complete',
      'it is the whole roster: suspend whoever came from a file and is not in it',
    )
    .option('--by-company', 'also tie those who give the same company')
    .option('--yes', 'do not ask before a large loss')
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
    const mayAsk = process.stdin.isTTY && process.stderr.isTTY && !flags.yes;
    let report = await run(file, flags, ({ loss }) => !(loss && mayAsk));
    if (report.dryRun && !flags.dryRun) {
      if (!(await confirmed(`${report.loss} Go on?`))) {
        throw new SoPaLError('cancelled', 'nothing was imported; --dry-run shows the details');
      }
      report = await run(file, flags);
    }
    printReport(report, flags.json);
  });
}

async function run(
  file: string,
  flags: Flags,
  proceed?: ImportOptions['proceed'],
): Promise<ImportReport> {
  const { importFile } = await import('../../server/import/import-file.js');
  const { commandOperator } = await import('../../server/console/action-log.js');
  const { logImport } = await import('../../server/console/files.js');
  const roles = Object.keys(COLUMN_ROLES) as ColumnRole[];
  const columns = Object.fromEntries(roles.map((role) => [role, flags[`${role}Column`]]));
  let store: Store | undefined;
  let scratch: string | undefined;
  // Neither a file that is refused nor a dry run leaves a new group behind.
  const open = async (): Promise<Store> => {
    store = await openStore(flags).catch(async (error: unknown) => {
      if (codeOf(error) !== 'no-group') throw error;
      if (!flags.dryRun) return openNew(flags);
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
        proceed,
        onProgress: (step, share) => show(STEPS[step], share),
        beforeCommit: logImport(commandOperator()),
      }),
    );
  } finally {
    await store?.close();
    if (scratch) await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function openNew(options: DataOptions): Promise<Store> {
  const store = await openStore(options, true);
  const place = options.databaseUrl ? 'the database' : resolve(options.data);
  log(`There was no group in ${place}, so a new one was made.`);
  return store;
}
