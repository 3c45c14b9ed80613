import { readFile, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../device/wording.js';
import { tabulate } from '../../main/terminal-text.js';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { log, print, printJson } from '../output.js';
import { withStore } from '../store.js';
import { warnOfCopies } from './backup.js';
import { asOperator, confirmed, type ListOptions, minuteOf, printList } from './operator.js';

const LOGO_BYTES = 500_000;
const LOGO_TYPES: Record<string, string> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.webp': 'webp',
  '.svg': 'svg+xml',
};

interface Flags extends ListOptions {
  name?: string;
  colour?: string;
  logo?: string | false;
  pin?: string;
}

async function readLogo(path: string): Promise<string> {
  try {
    const type = LOGO_TYPES[extname(path).toLowerCase()];
    if (!type || (await stat(path)).size > LOGO_BYTES) {
      throw new SoPaLError('bad-option', 'a logo is a PNG, JPEG, WebP or SVG file of up to 500 kB');
    }
    return `data:image/${type};base64,${await readFile(path, 'base64')}`;
  } catch (error) {
    throw wrapError('unreadable-file', `cannot read ${path}`, error);
  }
}

export function eventCommand(admin: Command): void {
  withDataOptions(admin.command('event'))
    .description("show the kiosks' look and PIN, after changing what is given")
    .option('--name <name>', "the event's name")
    .option('--colour <#rrggbb>', 'its colour')
    .option('--logo <file>', 'its logo: PNG, JPEG, WebP or SVG, up to 500 kB')
    .option('--no-logo', 'take the logo away')
    .option('--pin <digits>', 'what staff type to leave a kiosk')
    .option('--json', 'as one object')
    .action(async (flags: Flags) => {
      const { changeEvent } = await import('../../server/console/kiosks.js');
      const { name, colour, pin } = flags;
      const logo = flags.logo === false ? null : flags.logo && (await readLogo(flags.logo));
      const event = await asOperator(flags, (store, by) =>
        changeEvent(store, by, { name, colour, logo, pin }),
      );
      if (flags.json) return printJson(event);
      const shown = { ...event, logo: event.logo?.match(/image\/(\w+)/)?.[1] ?? 'none' };
      for (const line of tabulate(Object.entries(shown))) print(line);
    });
}

export function endEventCommand(admin: Command): void {
  withDataOptions(admin.command('end-event'))
    .description('erase everyone, with all ties, badges, invites, devices and kiosks')
    .option('--yes', 'do not ask first')
    .action(async (flags: DataOptions & { yes?: boolean }) => {
      const { endEvent } = await import('../../server/console/end-event.js');
      const { countPeople } = await import('../../server/contacts/stand-ins.js');
      const erased = await asOperator(flags, async (store, by) => {
        const { people } = await countPeople(store.read);
        const what = `This erases ${counted(people, 'person', 'people')} for good`;
        if (!flags.yes && !(await confirmed(`${what}. End the event?`))) {
          throw new SoPaLError(
            'not-confirmed',
            `nothing was changed. ${what}: add --yes to go ahead`,
          );
        }
        return endEvent(store, by);
      });
      log(`The event has ended. Erased ${counted(erased, 'person', 'people')}.`);
      await warnOfCopies(flags);
    });
}

export function kiosksCommand(admin: Command): void {
  withDataOptions(admin.command('kiosks'))
    .description('list the kiosks, and when each was last heard from')
    .option('--json', 'as an array')
    .action(async (flags: ListOptions) => {
      const { kioskStates } = await import('../../server/console/kiosks.js');
      printList(flags, await withStore(flags, kioskStates), {
        ID: ({ id }) => id,
        Name: ({ name }) => name,
        'Last heard': ({ seenAt }) => minuteOf(seenAt),
        State: ({ running }) => (running ? 'running' : 'silent'),
      });
    });
}
