import { isIP } from 'node:net';
import { z } from 'zod';
import { DEFAULT_SCHEDULE, type EpochSchedule, reschedule } from '../../protocol/epochs.js';
import { SoPaLError } from '../../protocol/errors.js';
import { MAX_LENGTHS, type MaxLength } from '../../protocol/limits.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';

export interface Settings {
  name: string;
  /** The longest length that is found. */
  maxLength: MaxLength;
  /** Whether `maxLength` is fitted to the graph. */
  autoLength: boolean;
  selfReportedTies: boolean;
  inviteDays: number;
  epochs: EpochSchedule;
  /** Ranges that devices treat as local, beyond their own link. */
  networks: string[];
  /** A relay's URL, `OWN_RELAY`, or empty for none. */
  relay: string;
}

/** The path of a relay that runs inside the server. */
export const OWN_RELAY = '/relay';

const DEFAULTS: Settings = {
  name: 'Our group',
  maxLength: 4,
  autoLength: false,
  selfReportedTies: false,
  inviteDays: 14,
  epochs: DEFAULT_SCHEDULE,
  networks: [],
  relay: '',
};

function isRange(text: string): boolean {
  const [, address = '', prefix] = /^([^/%]+)\/(\d{1,3})$/.exec(text) ?? [];
  const family = isIP(address);
  return family > 0 && Number(prefix) <= (family === 4 ? 32 : 128);
}

function isRelay(text: string): boolean {
  if (text === '' || text === OWN_RELAY) return true;
  return /^(ws|http)s?:\/\/[^\s#@]+$/i.test(text) && z.url().safeParse(text).success;
}

const range = z
  .string()
  .trim()
  .refine(isRange, {
    error: ({ input }) => `${JSON.stringify(input)} is not a range such as 10.20.0.0/16`,
  });

const patchSchema = z
  .strictObject({
    name: z.string().trim().min(1).max(100),
    maxLength: z.literal([...MAX_LENGTHS, 'auto'], 'it must be an even number up to 16, or auto'),
    selfReportedTies: z.boolean(),
    inviteDays: z.number().positive().max(365),
    epochHours: z
      .number()
      .min(1 / 60)
      .max(24 * 90),
    networks: z.array(range).max(64),
    relay: z.string().trim().max(500).refine(isRelay, 'it looks like wss://relay.example.org'),
  })
  .partial();

export type SettingsPatch = z.infer<typeof patchSchema>;

export async function readSettings(db: Db): Promise<Settings> {
  return { ...DEFAULTS, ...(await readMeta<Partial<Settings>>(db, 'settings')) };
}

/**
 * A new epoch length applies from the first epoch not yet issued. A length of `auto` is fitted as
 * the write ends, so read the settings again to learn it.
 */
export async function updateSettings(writer: Writer, patch: SettingsPatch): Promise<Settings> {
  const { data, error } = patchSchema.safeParse(patch);
  if (!data) {
    const [issue] = error.issues;
    throw new SoPaLError(
      'bad-request',
      `bad setting ${String(issue?.path[0] ?? '')}: ${issue?.message}`,
    );
  }
  const { epochHours, maxLength, ...plain } = data;
  const given = Object.entries(plain).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...(await readSettings(writer.db)), ...Object.fromEntries(given) };
  if (epochHours !== undefined) {
    settings.epochs = reschedule(settings.epochs, Math.round(epochHours * 3600), writer.now);
  }
  if (maxLength !== undefined) {
    settings.autoLength = maxLength === 'auto';
    settings.maxLength = maxLength === 'auto' ? DEFAULTS.maxLength : maxLength;
  }
  await writeSettings(writer, settings);
  return settings;
}

export async function writeSettings({ db, changes }: Writer, settings: Settings): Promise<void> {
  await writeMeta(db, 'settings', settings);
  changes.push({ kind: 'settings' });
}
