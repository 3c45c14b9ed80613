import type { Command } from 'commander';
import { counted } from '../../formats/findings.js';
import { tabulate } from '../../main/terminal-text.js';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import type { DirectoryInput, DirectoryStatus } from '../../server/directory/settings.js';
import type { Synced } from '../../server/directory/sync.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print, printJson } from '../output.js';
import { withStore } from '../store.js';
import { openNew } from './import.js';
import { changesOf, standingOf } from './import-report.js';
import { asOperator, type ListOptions, minuteOf } from './operator.js';
import { printKinds, type SettingFlags, settingsIn, withSettingFlags } from './setting-flags.js';

const stored = (): Promise<typeof import('../../server/directory/settings.js')> =>
  import('../../server/directory/settings.js');
const logged = (): Promise<typeof import('../../server/console/directory.js')> =>
  import('../../server/console/directory.js');

interface SyncFlags extends ListOptions {
  dryRun?: boolean;
  yes?: boolean;
}

/** A directory may be a group's first source. Settings that are refused leave no group behind. */
async function set(flags: DataOptions, input: DirectoryInput): Promise<void> {
  const { setDirectory } = await logged();
  const { checkDirectory, directoryKinds } = await stored();
  // In a form a blank secret means the stored one. Here it is an unset variable or an empty file.
  const blank = directoryKinds()
    .flatMap(({ fields }) => fields)
    .find(({ name, type }) => type === 'secret' && String(input.settings[name]).trim() === '');
  if (blank) throw new SoPaLError('bad-setting', `the setting ${blank.name} is empty`);
  const save = (): Promise<void> =>
    asOperator(flags, (store, by) => setDirectory(store, by, input));
  await save().catch(async (error: unknown) => {
    if (codeOf(error) !== 'no-group') throw error;
    checkDirectory(input);
    await (await openNew(flags)).close();
    await save();
  });
  log('Saved. `admin directory sync` reads it now.');
}

function printSynced(synced: Synced): void {
  const { people, ties, outlook } = synced;
  print(`The directory lists ${counted(people, 'person')} and ${counted(ties, 'tie')}.`);
  for (const line of [changesOf(synced), ...standingOf(synced), ...(outlook?.lines ?? [])])
    print(line);
}

function statusLines({ label, nextAt, success, failure }: DirectoryStatus): string[] {
  return tabulate([
    ['Directory:', label],
    [
      'Last success:',
      success ? `${minuteOf(success.at)}, ${counted(success.people, 'person')}` : 'none',
    ],
    ['Last failure:', failure ? `${minuteOf(failure.at)}, ${failure.message}` : 'none'],
    ['Next read:', nextAt === null ? 'on request' : `${minuteOf(nextAt)}, if the server runs`],
  ]);
}

export function directoryCommand(admin: Command): void {
  const directory = admin
    .command('directory')
    .description("follow the organisation's directory: LDAP, Entra or Google");

  directory
    .command('kinds')
    .description('list the kinds of directory with their settings; ? marks an optional one')
    .action(async () => printKinds((await stored()).directoryKinds()));

  withSettingFlags(withDataOptions(directory.command('set')))
    .description('name the directory, or change the settings that are given')
    .argument('<kind>', 'ldap, entra or google')
    .action((kind: string, flags: DataOptions & SettingFlags) =>
      set(flags, { kind, settings: settingsIn(flags) }),
    );

  withDataOptions(directory.command('sync'))
    .description('read it now, all or nothing')
    .option('--dry-run', 'show what would change, and change nothing')
    .option('--yes', 'go ahead even if that suspends over a fifth of the group')
    .option('--json', 'print the counts as JSON')
    .action(async (flags: SyncFlags) => {
      const { syncNow } = await logged();
      const options = { dryRun: flags.dryRun, accepted: flags.yes ? Number.POSITIVE_INFINITY : 0 };
      const synced = await asOperator(flags, (store, by) => syncNow(store, by, options));
      const { people, ties, changes, suspended, readmitted, held } = synced;
      if (flags.json) {
        const counts = { suspended: suspended.count, readmitted: readmitted.count };
        printJson({ people, ties, applied: !synced.dryRun, changes: { ...changes, ...counts } });
      } else printSynced(synced);
      for (const note of synced.notes) log(`Note: ${note}`);
      if (held && !flags.dryRun) throw new SoPaLError('held', `${held}; if it is right, add --yes`);
    });

  withDataOptions(directory.command('status'))
    .description('show the last success and failure')
    .option('--json', 'as an object, with all settings but the secrets')
    .action(async (flags: ListOptions) => {
      const status = await withStore(flags, (await stored()).directoryStatus);
      if (flags.json) printJson(status);
      else if (status) for (const line of statusLines(status)) print(line);
      else log('This group has no directory.');
    });

  withDataOptions(directory.command('remove'))
    .description('stop reading it, and take back its ties; its people stay')
    .action(async (flags: DataOptions) => {
      await asOperator(flags, (await logged()).dropDirectory);
      log('Removed the directory.');
    });
}
