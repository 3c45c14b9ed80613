import { watchFile } from 'node:fs';
import { Allowance } from '../protocol/allowance.js';
import { messageOf, SoPaLError } from '../protocol/errors.js';
import type { ServerAddress } from '../protocol/invite.js';
import type { KeyFile } from '../protocol/relay-keys.js';
import { readKeyFile, servedKeys } from './key-file.js';

const REFRESH_MS = 3_600_000;
const RETRY_MS = 60_000;

interface Surroundings {
  fetchKeys(server: ServerAddress): Promise<KeyFile>;
  log(line: string): void;
}

/** One group's keys: those in its file, which may be replaced, and fresh ones from its server. */
export class KeyFollower {
  readonly #askedEarly = new Allowance(2, 1000 / RETRY_MS);
  #file: KeyFile;
  #served;
  #timer: NodeJS.Timeout | undefined;
  #failing = false;

  /** @throws {SoPaLError} `unreadable`, `bad-keys` or `expired`. */
  static async start(path: string, surroundings: Surroundings): Promise<KeyFollower> {
    const follower = new KeyFollower(path, surroundings);
    const fetched = follower.#fetch();
    if (follower.#served.until <= Date.now()) await fetched;
    follower.#announce(follower.#served.until);
    watchFile(path, { persistent: false, interval: 1000 }, () => follower.#reread());
    return follower;
  }

  private constructor(
    private readonly path: string,
    private readonly surroundings: Surroundings,
  ) {
    this.#file = readKeyFile(path);
    this.#served = servedKeys(this.#file.keys);
  }

  serves(publicKey: Buffer): boolean {
    return this.#served.serves(publicKey);
  }

  /** Someone has shown an unknown key, as members do once the epochs' length has changed. */
  askEarly(): void {
    if (this.#askedEarly.take(performance.now())) void this.#fetch();
  }

  #announce(until: number): void {
    if (until <= Date.now()) {
      const advice = 'run admin relay-keys again';
      throw new SoPaLError('expired', `the keys in ${this.path} have expired: ${advice}`);
    }
    const renewal = this.#file.server ? ", and are renewed from the group's server" : '';
    this.surroundings.log(
      `The keys last until ${new Date(until).toISOString().slice(0, 10)}${renewal}.`,
    );
  }

  #reread(): void {
    const before = this.#file;
    try {
      this.#file = readKeyFile(this.path);
      const served = servedKeys(this.#file.keys);
      this.#announce(served.until);
      this.#served = served;
      void this.#fetch();
    } catch (error) {
      this.#file = before;
      this.surroundings.log(`${messageOf(error)}; keeping the earlier keys`);
    }
  }

  async #fetch(): Promise<void> {
    const file = this.#file;
    if (!file.server) return;
    const { fetchKeys, log } = this.surroundings;
    try {
      const { keys } = await fetchKeys(file.server);
      if (file !== this.#file) return;
      this.#served = servedKeys([...file.keys, ...keys]);
      if (this.#failing) log('The keys are being renewed again.');
      this.#failing = false;
    } catch (error) {
      if (file !== this.#file) return;
      if (!this.#failing) log(`cannot renew the keys: ${messageOf(error)}`);
      this.#failing = true;
    }
    const soon = Math.max(1000, (this.#served.until - Date.now()) / 4);
    clearTimeout(this.#timer);
    const wait = this.#failing ? RETRY_MS : Math.min(soon, REFRESH_MS);
    this.#timer = setTimeout(() => this.#fetch(), wait).unref();
  }
}
