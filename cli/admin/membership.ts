// The commands that bring people in and take them out.
import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
import { warnOfCopies } from './backup.js';
import { asOperator } from './operator.js';

const actions = (): Promise<typeof import('../../server/console/people.js')> =>
  import('../../server/console/people.js');

export function addCommand(admin: Command): void {
  withDataOptions(admin.command('add'))
    .description('add a person who is in no file, and print their ID')
    .argument('<id>', 'their e-mail address, or any other ID')
    .option('--name <name>', 'their name')
    .action(async (id: string, flags: DataOptions & { name?: string }) => {
      const { addByHand } = await actions();
      print(await asOperator(flags, (store, by) => addByHand(store, by, id, flags.name)));
    });
}

export function removeCommand(admin: Command): void {
  withDataOptions(admin.command('remove'))
    .description('delete people with their ties and devices; a later import may bring them back')
    .argument('<id...>', 'their IDs or e-mail addresses')
    .action(async (ids: string[], flags: DataOptions) => {
      const { removePeople } = await actions();
      await asOperator(flags, (store, by) => removePeople(store, by, ids));
      log(`Removed ${ids.join(', ')}.`);
    });
}

export function eraseCommand(admin: Command): void {
  withDataOptions(admin.command('erase'))
    .description('delete a person at their request, and keep them out of later imports')
    .argument('<id>', 'their ID or e-mail address')
    .action(async (id: string, flags: DataOptions) => {
      const { eraseOnRequest } = await import('../../server/console/erasure.js');
      const found = await asOperator(flags, (store, by) => eraseOnRequest(store, by, id));
      const skip = `Imports will skip ${id}.`;
      log(`${found ? 'Erased.' : 'Nobody in the group has that ID: check its spelling.'} ${skip}`);
      await warnOfCopies(flags);
    });
}

export function suspendCommand(admin: Command): void {
  withDataOptions(admin.command('suspend'))
    .description('shut people out until they are readmitted; nothing of theirs is deleted')
    .argument('<id...>', 'their IDs or e-mail addresses')
    .action(async (ids: string[], flags: DataOptions) => {
      const { suspendPeople } = await actions();
      await asOperator(flags, (store, by) => suspendPeople(store, by, ids));
      log(`Suspended ${ids.join(', ')}. Other devices refuse them from their next sync.`);
    });
}

export function readmitCommand(admin: Command): void {
  withDataOptions(admin.command('readmit'))
    .description('end a suspension, or stop keeping out someone who was erased or removed')
    .argument('<id>', 'their ID or e-mail address')
    .argument('[others...]')
    .action(async (first: string, others: string[], flags: DataOptions) => {
      const { readmitAll } = await import('../../server/console/erasure.js');
      const ids = [...new Set([first, ...others])];
      const were = await asOperator(flags, (store, by) => readmitAll(store, by, ids));
      for (const [i, id] of ids.entries()) {
        const outcomes = {
          suspended: `Readmitted ${id}, with their ties, devices and badge.`,
          erased: `Imports will no longer skip ${id}.`,
          removed: `${id} can sign in again, where a provider admits them.`,
        };
        log(outcomes[were[i]!]);
      }
    });
}

export function mergeCommand(admin: Command): void {
  withDataOptions(admin.command('merge'))
    .description('make one person of two, with the ties, devices and badges of both')
    .argument('<id>', 'the ID or address of the one whose ID and name stay')
    .argument('<other>', 'that of the duplicate')
    .action(async (id: string, other: string, flags: DataOptions) => {
      const { mergeByHand } = await actions();
      const kept = await asOperator(flags, (store, by) => mergeByHand(store, by, id, other));
      log(`Merged ${other} into ${kept}.`);
    });
}

export function revokeCommand(admin: Command): void {
  withDataOptions(admin.command('revoke'))
    .description('shut out a lost device or a kiosk')
    .argument('<device>', 'its ID, from `admin person` or `admin kiosks`')
    .action(async (id: string, flags: DataOptions) => {
      const { revokeDevice } = await actions();
      await asOperator(flags, (store, by) => revokeDevice(store, by, id));
      log('Revoked. Other devices refuse it from their next sync.');
    });
}
