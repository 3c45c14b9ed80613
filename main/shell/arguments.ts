import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { NetworkSettings } from '../../device/neighbourhood.js';
import { SoPaLError } from '../../protocol/errors.js';
import { defaultProfileDir } from '../folders.js';

export const USAGE = `Options:
  --profile DIR             this device's profile
  --interface NAME          use only this interface; lo keeps to loopback (repeatable)
  --exclude-interface NAME  leave this interface out (repeatable)
  --port N                  listen on this port
  --connect HOST:PORT       also call this address (repeatable)
  --relay URL               also meet through this relay
  --room CODE               the relay's room
  --idle SECONDS            how long a kiosk waits for an idle visitor
  --place LINK              put a kiosk in this place
  --hidden                  start in the tray, without opening the window
  --demo[=FILE]             run a whole group on this computer; with --kiosk, its kiosk; with --phone, a phone too`;

const VALUED = [
  'profile',
  'interface',
  'exclude-interface',
  'port',
  'connect',
  'relay',
  'room',
  'idle',
  'place',
] as const;

export interface Arguments {
  profileDir: string;
  network: NetworkSettings;
  idleSeconds: number | undefined;
  place: string | undefined;
  hidden: boolean;
  help: boolean;
  demo: { file: string | undefined; kiosk: boolean; phone: boolean } | undefined;
}

/** The link that the system has started the app to open, if any. */
export function linkIn(argv: string[]): string | undefined {
  return argv.find((argument) => /^socialpal:/i.test(argument));
}

function misuse(message: string): SoPaLError {
  return new SoPaLError('bad-argument', message);
}

/** Other options are left to Chromium. @throws {SoPaLError} `bad-argument`. */
export function parseArguments(args: string[]): Arguments {
  const valued = { type: 'string', multiple: true } as const;
  const options = Object.fromEntries(VALUED.map((name) => [name, valued]));
  const values: Record<string, unknown> = parseArgs({ args, options, strict: false }).values;

  const all = (name: (typeof VALUED)[number]): string[] | undefined =>
    (values[name] as unknown[] | undefined)?.map((value) => {
      if (typeof value === 'string' && /^[^-]/.test(value)) return value;
      throw misuse(`--${name} needs a value`);
    });
  const number = (
    name: 'port' | 'idle',
    fits: (value: number) => boolean,
    what: string,
  ): number | undefined => {
    const value = all(name)?.map(Number).at(-1);
    if (value === undefined || fits(value)) return value;
    throw misuse(`--${name} must be ${what}`);
  };

  const [url, room] = [all('relay')?.at(-1), all('room')?.at(-1)];
  if (room !== undefined && url === undefined) throw misuse('--room needs --relay');
  const file = typeof values.demo === 'string' ? values.demo : undefined;
  return {
    profileDir: resolve(all('profile')?.at(-1) ?? defaultProfileDir()),
    network: {
      interfaces: all('interface'),
      excludeInterfaces: all('exclude-interface'),
      port: number('port', (n) => Number.isInteger(n) && n <= 65_535, 'a whole number up to 65535'),
      connect: all('connect'),
      relay: url === undefined ? undefined : { url, room },
    },
    idleSeconds: number('idle', (n) => n > 0 && n <= 2_000_000, 'a number of seconds above 0'),
    place: all('place')?.at(-1),
    hidden: values.hidden === true,
    help: values.help === true,
    demo:
      values.demo === undefined
        ? undefined
        : { file, kiosk: values.kiosk === true, phone: values.phone === true },
  };
}
