// The commands that bring people in and take them out.
import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print } from '../output.js';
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
    .argument('<id...>')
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
    });
}

export function readmitCommand(admin: Command): void {
  withDataOptions(admin.command('readmit'))
    .description('let later imports bring back a person who was erased')
    .argument('<id>')
    .action(async (id: string, flags: DataOptions) => {
      const { readmit } = await import('../../server/console/erasure.js');
      await asOperator(flags, (store, by) => readmit(store, by, id));
      log(`Imports will no longer skip ${id}.`);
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
