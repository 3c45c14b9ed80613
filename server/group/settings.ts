import { z } from 'zod';
import { DEFAULT_SCHEDULE, type EpochSchedule, reschedule } from '../../protocol/epochs.js';
import { SoPaLError } from '../../protocol/errors.js';
import { MAX_LENGTHS, type MaxLength } from '../../protocol/limits.js';
import { readMeta, writeMeta } from '../db/meta.js';
import type { Db } from '../db/schema.js';
import type { Writer } from '../db/store.js';

export interface Settings {
  name: string;
  maxLength: MaxLength;
  selfReportedTies: boolean;
  inviteDays: number;
  epochs: EpochSchedule;
}

const DEFAULTS: Settings = {
  name: 'Our group',
  maxLength: 4,
  selfReportedTies: false,
  inviteDays: 14,
  epochs: DEFAULT_SCHEDULE,
};

const patchSchema = z
  .strictObject({
    name: z.string().trim().min(1).max(100),
    maxLength: z.literal(MAX_LENGTHS),
    selfReportedTies: z.boolean(),
    inviteDays: z.number().positive().max(365),
    epochHours: z
      .number()
      .min(1 / 60)
      .max(24 * 90),
  })
  .partial();

export type SettingsPatch = z.infer<typeof patchSchema>;

export async function readSettings(db: Db): Promise<Settings> {
  return { ...DEFAULTS, ...(await readMeta<Partial<Settings>>(db, 'settings')) };
}

/** A new epoch length applies from the first epoch not yet issued. */
export async function updateSettings(writer: Writer, patch: SettingsPatch): Promise<Settings> {
  const { data, error } = patchSchema.safeParse(patch);
  if (!data) {
    const [issue] = error.issues;
    throw new SoPaLError('bad-request', `bad setting ${issue?.path.join('.')}: ${issue?.message}`);
  }
  const { epochHours, ...plain } = data;
  const given = Object.entries(plain).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...(await readSettings(writer.db)), ...Object.fromEntries(given) };
  if (epochHours !== undefined) {
    settings.epochs = reschedule(settings.epochs, Math.round(epochHours * 3600), writer.now);
  }
  await writeMeta(writer.db, 'settings', settings);
  writer.changes.push({ kind: 'settings' });
  return settings;
}
