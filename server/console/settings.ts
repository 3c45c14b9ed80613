import { isDeepStrictEqual } from 'node:util';
import type { Store } from '../db/store.js';
import {
  readSettings,
  type Settings,
  type SettingsPatch,
  updateSettings,
} from '../group/settings.js';
import { type Operator, recordAction } from './action-log.js';

/** The settings in the form in which an operator gives them, and the longest length in effect. */
export type PlainSettings = Required<SettingsPatch> & { reach: number };

export function plainSettings({ epochs, autoLength, ...rest }: Settings): PlainSettings {
  return {
    ...rest,
    maxLength: autoLength ? 'auto' : rest.maxLength,
    epochHours: epochs.at(-1)!.seconds / 3600,
    reach: rest.maxLength,
  };
}

/** The part of `wanted` that is given, and is not as `present` has it already. */
export function differences<T extends object>(present: T, wanted: Partial<T>): Partial<T> {
  return Object.fromEntries(
    Object.entries(wanted).filter(
      ([name, value]) => value !== undefined && !isDeepStrictEqual(value, present[name as keyof T]),
    ),
  ) as Partial<T>;
}

/** Stores and logs those of `wanted` that differ from the present ones. Returns them all. */
export async function changeSettings(
  store: Store,
  by: Operator,
  wanted: SettingsPatch,
): Promise<PlainSettings> {
  await store.write(async (writer) => {
    const before = plainSettings(await readSettings(writer.db));
    const patch = differences<SettingsPatch>(before, wanted);
    const changed = Object.entries(patch);
    if (changed.length === 0) return;
    await updateSettings(writer, patch);
    const detail = changed.map(([name, value]) => `${name} = ${JSON.stringify(value)}`).join(', ');
    await recordAction(writer, by, { kind: 'settings', detail });
  });
  return plainSettings(await readSettings(store.read));
}
