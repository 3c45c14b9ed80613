import type { Command } from 'commander';
import { messageOf } from '../../protocol/errors.js';
import type { Counts } from '../../server/backup/format.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
import { withStore } from '../store.js';

function summary({ people = 0, devices = 0 }: Counts): string {
  return `${people} ${people === 1 ? 'person' : 'people'}, ${devices} device${devices === 1 ? '' : 's'}`;
}

/** The work is done by now, so a log that cannot be written does not make it a failure. */
async function record(
  flags: DataOptions,
  kind: 'backup' | 'restore',
  detail: string,
): Promise<void> {
  const { commandOperator, recordAction } = await import('../../server/console/action-log.js');
  await withStore(flags, (store) =>
    store.write((writer) => recordAction(writer, commandOperator(), { kind, detail })),
  ).catch((error: unknown) => log(`the ${kind} is not in the log of actions: ${messageOf(error)}`));
}

export function backupCommand(admin: Command): void {
  withDataOptions(admin.command('backup'))
    .description("copy the whole group to one file, which holds the group's keys")
    .argument('<file>', 'where to write it; only an earlier backup is replaced')
    .action(async (file: string, flags: DataOptions) => {
      const { backUp } = await import('../../server/backup/backup.js');
      const { SCHEMA_VERSION } = await import('../../server/db/migrate.js');
      const location = { dataDir: flags.data, databaseUrl: flags.databaseUrl };
      const { schema, counts } = await backUp(location, file);
      // Opening the store would upgrade older data, under servers that may still be older too.
      if (schema === SCHEMA_VERSION) await record(flags, 'backup', summary(counts));
      print(`backed up ${summary(counts)} to ${file}`);
    });
}

export function restoreCommand(admin: Command): void {
  withDataOptions(admin.command('restore'))
    .description('bring a group back from a backup, in SQLite or PostgreSQL')
    .argument('<file>', 'what `admin backup` wrote')
    .option('--replace', 'delete the group that is there now')
    .action(async (file: string, flags: DataOptions & { replace?: boolean }) => {
      const { restore } = await import('../../server/backup/restore.js');
      const location = { dataDir: flags.data, databaseUrl: flags.databaseUrl };
      const counts = await restore(location, file, flags.replace);
      await record(flags, 'restore', summary(counts));
      print(`restored ${summary(counts)}`);
    });
}
