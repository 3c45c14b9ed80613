// The commands that look people up.
import { type Command, Option } from 'commander';
import { tabulate } from '../../main/terminal-text.js';
import type { PersonDetails, RosterEntry } from '../../server/console/roster.js';
import { withDataOptions } from '../options.js';
import { print, printJson } from '../output.js';
import { withStore } from '../store.js';
import { type ListOptions, minuteOf } from './operator.js';

const roster = (): Promise<typeof import('../../server/console/roster.js')> =>
  import('../../server/console/roster.js');

interface PeopleFlags extends ListOptions {
  joined?: boolean;
  notJoined?: boolean;
  suspended?: boolean;
}

function cellsOf({ id, name, joinedAt, address, suspended }: RosterEntry): string[] {
  const joined = joinedAt === null ? 'not joined' : `joined ${minuteOf(joinedAt)}`;
  return [id, name ?? '', suspended ? 'suspended' : joined, address ?? ''];
}

export function peopleCommand(admin: Command): void {
  withDataOptions(admin.command('people'))
    .description('list people, and whether each has joined')
    .argument('[word...]', 'only those with these words in their ID, name or address')
    .addOption(new Option('--joined', 'only members').conflicts('notJoined'))
    .option('--not-joined', 'only the others')
    .addOption(new Option('--suspended', 'only the suspended').conflicts(['joined', 'notJoined']))
    .option('--json', 'one object a line')
    .action(async (words: string[], flags: PeopleFlags) => {
      const { scanRoster } = await roster();
      const membership = flags.joined ? 'joined' : flags.notJoined ? 'not-joined' : 'everyone';
      const standing = flags.suspended ? 'suspended' : membership;
      await withStore(flags, async ({ read }) => {
        for await (const people of scanRoster(read, { search: words.join(' '), standing })) {
          if (flags.json) for (const person of people) printJson(person);
          else for (const line of tabulate(people.map(cellsOf))) print(line);
        }
      });
    });
}

function printPerson(person: PersonDetails): void {
  const section = (title: string, rows: string[][]): void => {
    if (rows.length > 0) for (const line of ['', title, ...tabulate(rows)]) print(line);
  };
  print(cellsOf(person).filter(Boolean).join('  '));
  if (person.company) print(person.company);
  if (person.suspension) {
    const { since, source } = person.suspension;
    print(`Suspended since ${minuteOf(since)}, by ${source ?? 'the operator'}`);
  }
  if (person.invitedUntil)
    print(`Has an invite that is good until ${minuteOf(person.invitedUntil)}`);
  section(
    'Devices',
    person.devices.map(({ id, name, seenAt }) => [id, name, `last heard ${minuteOf(seenAt)}`]),
  );
  section(
    'Ties',
    person.ties.map(({ id, name, sources }) => [id, name, sources.map((s) => s.name).join(', ')]),
  );
}

export function personCommand(admin: Command): void {
  withDataOptions(admin.command('person'))
    .description("show one person's devices and ties")
    .argument('<id>', 'their ID or e-mail address')
    .option('--json', 'as one object')
    .action(async (id: string, flags: ListOptions) => {
      const { describePerson } = await roster();
      const person = await withStore(flags, (store) => describePerson(store, id));
      (flags.json ? printJson : printPerson)(person);
    });
}
