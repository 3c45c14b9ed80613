/** What the page tells its worker. The worker answers as the browser view does. */
export type PageMessage =
  | { type: 'start'; address: string }
  | { type: 'act'; call: number; name: string; input: unknown }
  /** The page is out of sight, and may be frozen or closed without warning. */
  | { type: 'sleep' }
  /** It is back after a sleep, or the network has changed. */
  | { type: 'wake' };
