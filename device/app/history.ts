import { z } from 'zod';
import type { Sealer } from '../../client/profile.js';
import type { Timer } from '../../client/timers.js';
import { inBackground } from '../../client/timers.js';
import { decodeJson, encodeJson } from '../../protocol/bytes.js';
import { secretSchema } from '../../protocol/notes.js';
import type { JsonStore } from './settings.js';

const VERSION = 1;
const SAVE_AFTER_MS = 1000;

const threadSchema = z.object({
  personId: z.string(),
  muted: z.boolean(),
  unread: z.int(),
  messages: z.array(
    z.object({ from: z.enum(['me', 'them']), text: z.string().nullable(), at: z.number() }),
  ),
});

const keptSchema = z.object({
  /** The enrolment that this belongs to. A later one in the same folder starts afresh. */
  device: z.string(),
  threads: z.array(threadSchema),
  shares: z.array(
    z.object({
      secret: secretSchema,
      within: z.int(),
      expiresAt: z.number(),
      takers: z.array(z.string()),
    }),
  ),
  taken: z.array(
    z.object({ id: z.string(), title: z.string(), from: z.string(), secret: secretSchema }),
  ),
});

export type Kept = z.infer<typeof keptSchema>;

const fileSchema = z.object({
  version: z.literal(VERSION),
  sealedWith: z.string().nullable(),
  content: z.string(),
});

/** @returns `undefined` if the file holds something that we cannot read. */
async function read(file: JsonStore, sealer: Sealer | undefined): Promise<Kept | undefined> {
  try {
    const { sealedWith, content } = fileSchema.parse(file.store);
    const bytes = Buffer.from(content, 'base64');
    if (sealedWith === null) return decodeJson(bytes, keptSchema);
    return sealer?.name === sealedWith
      ? decodeJson(await sealer.unseal(bytes), keptSchema)
      : undefined;
  } catch {
    return undefined;
  }
}

/** What the app keeps between runs besides the profile: conversations, and what was shared. */
export class History {
  #timer: Timer | undefined;
  #saving: Promise<void> = Promise.resolve();

  private constructor(
    /** Change it in place, then call {@link changed}. */
    readonly kept: Kept,
    private file: JsonStore | null,
    private readonly sealer: Sealer | undefined,
  ) {}

  /** A file that cannot be read is left as it is, and this run's history stays in memory. */
  static async open(file: JsonStore, device: string, sealer?: Sealer): Promise<History> {
    const found = await read(file, sealer);
    const writable = found !== undefined || Object.keys(file.store).length === 0;
    const kept = found?.device === device ? found : { device, threads: [], shares: [], taken: [] };
    return new History(kept, writable ? file : null, sealer);
  }

  changed(): void {
    this.#timer ??= inBackground(() => this.save().catch(() => {}), SAVE_AFTER_MS);
  }

  save(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const write = async (): Promise<void> => {
      const plain = encodeJson(this.kept);
      const content = ((await this.sealer?.seal(plain)) ?? plain).toString('base64');
      if (!this.file) return;
      this.file.store = { version: VERSION, sealedWith: this.sealer?.name ?? null, content };
    };
    this.#saving = this.#saving.then(write, write);
    return this.#saving;
  }

  /** Empties the file for good. */
  erase(): void {
    if (this.file) this.file.store = {};
    this.file = null;
  }

  /** A failure to save must not keep the app from quitting. */
  async close(): Promise<void> {
    await (this.#timer ? this.save() : this.#saving).catch(() => {});
    this.file = null;
  }
}
