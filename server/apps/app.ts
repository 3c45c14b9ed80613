import type { DeviceRow } from '../db/schema.js';
import type { Follower } from '../graph/items.js';
import type { Core } from '../http/context.js';
import type { Asking, Download } from '../http/downloads.js';

export type AppFactory = (core: Core) => App;

/**
 * A module on the core. The core keeps one item for each member and app, authenticates devices,
 * and serves `PUT` and `GET /v1/apps/NAME`. The app says what is stored, and who gets what.
 */
export interface App extends Follower {
  /**
   * Turns a member's JSON into the item to store, or into `null` to have none.
   * @throws {SoPaLError} `bad-request` to refuse it.
   */
  upload?(person: number, body: unknown, previous: string | null): string | null;
  download?(device: DeviceRow, asking?: Asking): Promise<Download>;
  /** What a member's export says of their item. Without it, only that there is one. */
  describe?(item: string): unknown;
}
