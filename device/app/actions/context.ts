import type { Session } from '../session.js';

/** What actions need of the app that runs them. */
export interface AppContext {
  /** @throws {SoPaLError} `no-profile`. */
  readonly session: Session;
  /** Tells the page that the state may have changed. */
  changed(): void;
  /** Opens the profile afresh. */
  reopen(): Promise<void>;
}
