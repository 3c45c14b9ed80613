import type { Tables } from '../db/schema.js';
import type { Replica } from '../replica.js';
import type { Store } from '../store.js';

/** What the core gives an app: the database, and the graph and settings in memory. */
export interface Core {
  store: Store;
  replica: Replica;
}

export type AppFactory = (core: Core) => App;

export type DeviceRow = Tables['devices'];

export interface Download {
  /** Changes whenever the content does. If the device has it already, `body` is not called. */
  etag: string;
  type: string;
  body(): Buffer;
}

/**
 * A module on the core. The core keeps one item for each member and app, authenticates devices,
 * and serves `PUT` and `GET /v1/apps/NAME`. The app says what is stored, and who gets what.
 */
export interface App {
  name: string;
  /**
   * Turns a member's JSON into the item to store, or into `null` to have none.
   * @throws {SoPaLError} `bad-request` to refuse it.
   */
  upload?(person: number, body: unknown, previous: string | null): string | null;
  download?(device: DeviceRow): Promise<Download>;
  /** What a member's export says of their item. Without it, only that there is one. */
  describe?(item: string): unknown;
  /** For an app that keeps items in memory: called for each at start, and on every change. */
  follow?: (person: number, item: string | null) => void;
}
