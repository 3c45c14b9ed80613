import type { Session } from '../session.js';

/** What actions need of the app that runs them. */
export interface AppContext {
  /** @throws {SoPaLError} `no-profile`. */
  readonly session: Session;
  /** Where my code leads a camera app, if not to the server's usual address. */
  readonly pageServer?: string;
  /** Tells the page that the state may have changed. */
  changed(): void;
  setLoginItem?(wanted: boolean): void;
  /** Opens the profile afresh. */
  reopen(): Promise<void>;
}
