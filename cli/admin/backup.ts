import type { Command } from 'commander';
import { counted } from '../../device/wording.js';
import { messageOf } from '../../protocol/errors.js';
import type { Counts } from '../../server/backup/format.js';
import type { RestoreReport } from '../../server/backup/restore.js';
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

/** An erasure cannot reach into what a restore has set aside. */
export async function warnOfCopies({ data }: DataOptions): Promise<void> {
  const { setAsideIn } = await import('../../server/backup/set-aside.js');
  for (const path of await setAsideIn(data)) {
    log(
      `warning: ${path}, which a restore set aside, is unchanged: delete it to erase that copy too`,
    );
  }
}

function explain({ replaced, carried }: RestoreReport): void {
  if (!replaced) return;
  if (replaced.group === 'another') {
    log('warning: this replaced another group, whose devices no longer work. Restart the server.');
  } else if (replaced.damaged) {
    const lost = carried ? 'may not all have been' : 'could not be';
    log(
      `warning: the database was damaged, so erasures, suspensions and revocations since the backup ${lost} carried forward: repeat them. Restart the server.`,
    );
  }
  const fates = [
    [carried?.erased, 'Erased since the backup, and not brought back'],
    [carried?.suspended, 'Suspended since the backup, and still so'],
    [carried?.removed, 'Removed since the backup, and now listed again without devices or badges'],
  ] as const;
  for (const [count, fate] of fates)
    if (count) log(`${fate}: ${counted(count, 'person', 'people')}.`);
  log(`The old database is set aside as ${replaced.setAside}. Delete it once all is well.`);
}

export function restoreCommand(admin: Command): void {
  withDataOptions(admin.command('restore'))
    .description('bring a group back from a backup, in SQLite or PostgreSQL')
    .argument('<file>', 'what `admin backup` wrote')
    .option('--replace', 'set aside the group that is there now; nobody shut out of it comes back')
    .action(async (file: string, flags: DataOptions & { replace?: boolean }) => {
      const { restore } = await import('../../server/backup/restore.js');
      const { HOOKS } = await import('../../server/open.js');
      const location = { dataDir: flags.data, databaseUrl: flags.databaseUrl };
      const report = await restore(location, file, flags.replace, HOOKS);
      await record(flags, 'restore', summary(report.counts));
      explain(report);
      print(`restored ${summary(report.counts)}`);
    });
}
