import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { CLI } from '../server/processes.js';

/** A real `social-pal nearby` on loopback. */
export class NearbyProcess {
  readonly listed = new Set<string>();
  port: number | undefined;
  readonly #child;
  readonly #lines;

  constructor(profile: string) {
    const args = [
      CLI,
      'nearby',
      '--json',
      '--interface',
      'lo',
      '--for',
      '300',
      '--profile',
      profile,
    ];
    this.#child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
    process.once('exit', () => this.#child.kill());
    this.#lines = createInterface({ input: this.#child.stdout }).on('line', (line) => {
      const { event, peer, port } = JSON.parse(line);
      if (event === 'ready') this.port = port;
      else if (event === 'peer') this.listed.add(peer);
      else this.listed.delete(peer);
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** Resolves once it is ready and lists exactly `count` peers. */
  lists(count: number): Promise<void> {
    return this.#until(() => this.listed.size === count);
  }

  listsAtLeast(count: number): Promise<void> {
    return this.#until(() => this.listed.size >= count);
  }

  async stop(): Promise<void> {
    if (this.#child.kill()) await once(this.#child, 'exit');
  }

  async #until(done: () => boolean): Promise<void> {
    const signal = AbortSignal.timeout(120_000);
    while (this.port === undefined || !done()) await once(this.#lines, 'line', { signal });
  }
}
