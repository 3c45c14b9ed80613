import type { Command } from 'commander';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { withStore } from '../store.js';
import { asOperator, type ListOptions, printList } from './operator.js';

export function placeCommand(admin: Command): void {
  withDataOptions(admin.command('place'))
    .description('print the link of a place where phones meet, and make the place if it is new')
    .argument('<name>', 'such as "Coffee bar"')
    .option('--remove', 'instead, take it off the list; its posters go on working')
    .action(async (name: string, flags: DataOptions & { remove?: boolean }) => {
      const { addPlace, removePlace } = await import('../../server/console/phones.js');
      await asOperator(flags, async (store, by) => {
        if (flags.remove) await removePlace(store, by, name);
        else print((await addPlace(store, by, name)).link);
      });
    });

  withDataOptions(admin.command('places'))
    .description('list the places, with their links')
    .option('--json', 'print a JSON array')
    .action(async (flags: ListOptions) => {
      const { listPlaces } = await import('../../server/phones/places.js');
      const places = await withStore(flags, listPlaces);
      printList(flags, places, { Name: ({ name }) => name, Link: ({ link }) => link });
    });
}
