import { z } from 'zod';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import type { Settings } from '../contracts/app.js';
import { length } from './actions/inputs.js';

const VERSION = 1;

/** A JSON file, as both conf and electron-store keep one. */
export interface JsonStore {
  store: Record<string, unknown>;
}

/** How either library opens our files: for their owner alone, and empty if they are not JSON. */
export const STORE_OPTIONS = { configFileMode: 0o600, clearInvalidConfig: true };

export const settingsSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']),
  showNameWithin: length,
  notifyWithin: length.or(z.literal(0)),
  startAtLogin: z.boolean(),
  ignoredInterfaces: z.array(z.string().max(256)).max(256),
  relay: z.object({ url: z.string().trim().max(512), room: z.string().trim().max(64) }).nullable(),
}) satisfies z.ZodType<Settings>;

const storedSchema = settingsSchema.extend({
  paused: z.boolean(),
  /** Joined in the app, and not yet asked who may see the name. */
  askName: z.boolean(),
  hosting: z.boolean(),
  /** The port that this computer's invites name. It outlives hosting, as the group's data does. */
  hostPort: z.int().min(1).max(65535).nullable(),
  /** The place that I am in, and when I leave it at the latest. */
  place: z
    .object({ server: z.url(), code: z.string(), name: z.string(), until: z.number() })
    .nullable(),
});

export type Stored = z.infer<typeof storedSchema>;

const DEFAULTS: Stored = {
  theme: 'system',
  showNameWithin: 2,
  notifyWithin: 0,
  startAtLogin: false,
  ignoredInterfaces: [],
  relay: null,
  paused: false,
  askName: false,
  hosting: false,
  hostPort: null,
  place: null,
};

/** The user's choices. The file holds only those that were made, so defaults can change. */
export class SettingsFile {
  #values: Stored;

  /** @throws {SoPaLError} `newer-version`. */
  constructor(
    private readonly file: JsonStore,
    defaults: Partial<Stored> = {},
  ) {
    const found = file.store;
    if (Number(found.version) > VERSION) {
      throw new SoPaLError('newer-version', 'the settings are from a newer version of Social PaL');
    }
    // One damaged value must not cost the others.
    const sound = Object.entries(storedSchema.shape)
      .filter(([key, schema]) => schema.safeParse(found[key]).success)
      .map(([key]) => [key, found[key]]);
    this.#values = { ...DEFAULTS, ...defaults, ...Object.fromEntries(sound) };
  }

  get values(): Readonly<Stored> {
    return this.#values;
  }

  /** @throws {SoPaLError} `cannot-write`, with nothing changed. */
  change(changes: Partial<Stored>): void {
    try {
      this.file.store = { ...this.file.store, ...changes, version: VERSION };
    } catch (error) {
      throw wrapError('cannot-write', 'cannot save the settings', error);
    }
    this.#values = { ...this.#values, ...changes };
  }
}
