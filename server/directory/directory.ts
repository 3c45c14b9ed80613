import type { z } from 'zod';
import type { Web } from '../sign-in/sources/web.js';

/** Someone whom a directory lists. */
export interface Entry {
  /** The directory's permanent ID, which outlasts a new name, address or place. */
  key: string;
  name: string | null;
  /** In lower case, the main one first. */
  addresses: string[];
  company: string | null;
  /** Their manager's key. */
  manager: string | undefined;
  disabled: boolean;
  /** The `subject` with which they sign in, where the directory knows it. */
  account?: string;
}

/** One kind of directory. */
export interface Directory<Settings extends z.ZodObject = z.ZodObject> {
  label: string;
  /** One sentence for an operator who is choosing. */
  summary: string;
  /** Made of the builders for a provider's settings, so that a form can be drawn from it. */
  settings: Settings;
  /**
   * Everyone, each once, or a `SoPaLError`. Whoever is left out is suspended, so part of a
   * directory must never pass for all of it.
   */
  read(settings: z.output<Settings>, web: Web): Promise<Entry[]>;
}
