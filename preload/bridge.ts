// What any page and the process behind it say to each other, in Electron and in the browser view.
import type { Outcome } from '../device/contracts/surface.js';

/** What a page gets instead of Node or IPC: its state, and one named function for each action. */
export interface Bridge {
  /** Calls `listener` with the state now and after each change, and with `null` if cut off. */
  onState(listener: (state: unknown) => void): void;
  actions: Record<string, (input: unknown) => Promise<Outcome>>;
}

/** The name under which the preload script puts the {@link Bridge} on `window`. */
export const BRIDGE_NAME = 'socialPal';

/** Electron's IPC channels. */
export const CHANNELS = {
  describe: 'surface:describe',
  watch: 'surface:watch',
  state: 'surface:state',
  act: 'surface:act',
} as const;

/** The browser view's messages to the page. */
export type ViewMessage =
  | { type: 'hello'; page: string; actions: string[] }
  | { type: 'state'; state: unknown }
  | { type: 'outcome'; call: number; outcome: Outcome };

/** The policy of every page: its own files, and nothing inline or from elsewhere. */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');
