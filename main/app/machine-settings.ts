import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { type Stored, settingsSchema } from '../../device/app/settings.js';
import { codeOf, SoPaLError, wrapError } from '../../protocol/errors.js';
import { checkInterfaceNames } from '../network/interfaces.js';

/** Strict, as a misspelt key that was passed over could leave a device on the wrong network. */
const machineSchema = z
  .strictObject({
    /** The group's address or sign-in link, offered on the first screen. */
    server: z.string().regex(/^(https|socialpal):\/\/\S+$/, 'it should start with https://'),
    /** The only network interfaces to use. */
    interfaces: z.array(z.string().min(1)).min(1),
    /** The computer may be a kiosk and nothing else. */
    kiosk: z.boolean(),
    /** The name setting that users start with. */
    showNameWithin: settingsSchema.shape.showNameWithin,
  })
  .partial();

/** What an administrator lays down for everyone who uses a computer. */
export type MachineSettings = z.infer<typeof machineSchema>;

function machineSettingsPath(): string {
  const { SOCIAL_PAL_SETTINGS, ProgramData = 'C:\\ProgramData' } = process.env;
  if (SOCIAL_PAL_SETTINGS) return SOCIAL_PAL_SETTINGS;
  if (process.platform === 'win32') return join(ProgramData, 'Social PaL', 'settings.json');
  if (process.platform === 'darwin') return '/Library/Application Support/Social PaL/settings.json';
  return '/etc/social-pal/settings.json';
}

/** @throws {SoPaLError} `bad-settings`. A missing file is no error. */
export function readMachineSettings(path = machineSettingsPath()): MachineSettings {
  let json: unknown;
  try {
    const bytes = readFileSync(path);
    // Windows PowerShell writes UTF-16. The decoder drops a byte order mark.
    json = JSON.parse(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return {};
    throw wrapError('bad-settings', `cannot read ${path}`, error);
  }
  const { data, error } = machineSchema.safeParse(json);
  if (data) return data;
  const { path: keys, message } = error.issues[0]!;
  throw new SoPaLError('bad-settings', [`cannot use ${path}`, ...keys, message].join(': '));
}

export function defaultsOf({ showNameWithin }: MachineSettings): Partial<Stored> {
  return showNameWithin === undefined ? {} : { showNameWithin };
}

function exists(name: string): boolean {
  try {
    checkInterfaceNames({ interfaces: [name] });
    return true;
  } catch {
    return false;
  }
}

/** The administrator's interfaces, listed for many computers, as far as this one has them. */
export function interfacesOf({ interfaces }: MachineSettings): string[] | undefined {
  return interfaces?.some(exists) ? interfaces.filter(exists) : interfaces;
}
