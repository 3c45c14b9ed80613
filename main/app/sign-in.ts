import type { BrowserOptions } from '../../client/node/login.js';
import type { Platform } from './platform.js';

/** The one sign-in that may be waiting in the browser, to join or to link an account. */
export class SignIn {
  /** The page at which it waits. */
  url: string | null = null;
  #abort = new AbortController();

  constructor(
    private readonly platform: Platform,
    private readonly onChange: () => void,
  ) {}

  async run<T>(provider: string, flow: (options: BrowserOptions) => Promise<T>): Promise<T> {
    this.cancel();
    const { signal } = this.#abort;
    const openBrowser = async (url: string): Promise<void> => {
      this.#waitAt(url);
      try {
        await this.platform.openBrowser?.(url);
      } catch {
        // The page offers the link for copying, so the sign-in can go on.
      }
    };
    try {
      return await flow({ provider, signal, openBrowser });
    } finally {
      if (!signal.aborted) this.#waitAt(null);
    }
  }

  cancel(): void {
    this.#abort.abort();
    this.#abort = new AbortController();
    this.#waitAt(null);
  }

  #waitAt(url: string | null): void {
    this.url = url;
    this.onChange();
  }
}
