import { SoPaLError } from '../../protocol/errors.js';
import type { Secret, Share, Taken } from '../contracts/app.js';
import type { Device } from '../device.js';
import { nameOf } from '../wording.js';
import type { History, Kept } from './history.js';

const ANSWER_MS = 10_000;
const MOST_TAKEN = 50;

type KeptShare = Kept['shares'][number];

/** What I offer and what I have taken. Both outlast a restart. */
export class Sharing {
  /** By the id that the device gave each. */
  readonly #running = new Map<string, KeptShare>();

  constructor(
    private readonly device: Device,
    private readonly history: History,
  ) {
    for (const share of history.kept.shares) {
      if (share.expiresAt > Date.now()) this.#offer(share);
    }
    this.#follow();
    device.on('change', () => this.#follow());
  }

  get shares(): Share[] {
    return this.device.state.shares.map(({ takenBy, ...share }) => ({
      ...share,
      takers: this.#running.get(share.id)?.takers ?? takenBy.map(({ name }) => name),
    }));
  }

  get taken(): Taken[] {
    return this.history.kept.taken;
  }

  start(secret: Secret, within: number, minutes: number): void {
    this.#offer({ secret, within, expiresAt: Date.now() + minutes * 60_000, takers: [] });
    this.#follow();
  }

  /** Saves at once, as an offer that was stopped must not come back after a crash. */
  async stop(id: string): Promise<void> {
    this.device.stopSharing(id);
    await this.history.save();
  }

  /** @throws {SoPaLError} `gone`, `refused` or `timeout`. */
  async take(peerId: string, id: string): Promise<Secret> {
    const signal = AbortSignal.timeout(ANSWER_MS);
    this.device.peers.take(peerId, id);
    for (;;) {
      const peer = this.device.peers.list().find((each) => each.id === peerId);
      const offer = peer?.offers.find((each) => each.id === id);
      if (!peer || !offer) throw new SoPaLError('gone', 'that is no longer on offer');
      const { secret, title, state } = offer;
      if (secret) {
        this.#keep({ id, title, from: nameOf(peer), secret });
        return secret;
      }
      if (state === 'refused') {
        throw new SoPaLError('refused', 'their app could not confirm that you are close enough');
      }
      // Their list of offers has changed meanwhile, which makes the device forget that we asked.
      if (state === 'offered') this.device.peers.take(peerId, id);
      if (await this.device.nextChange(signal)) continue;
      throw new SoPaLError('timeout', 'their app did not answer: try again');
    }
  }

  forget(id: string): void {
    this.history.kept.taken = this.taken.filter((taken) => taken.id !== id);
    this.history.changed();
  }

  /** An offer has a new id after its owner's restart, so the same thing is known by its content. */
  #keep(taken: Taken): void {
    const contentOf = ({ from, secret }: Taken): string => JSON.stringify([from, secret]);
    const others = this.taken.filter((other) => contentOf(other) !== contentOf(taken));
    this.history.kept.taken = [taken, ...others].slice(0, MOST_TAKEN);
    this.history.changed();
  }

  #offer(share: KeptShare): void {
    const seconds = Math.max(share.expiresAt - Date.now(), 1) / 1000;
    this.#running.set(this.device.share(share.secret, { within: share.within, seconds }).id, share);
  }

  /** Brings the history in step with the device, whose offers expire and are taken. */
  #follow(): void {
    const { kept } = this.history;
    if (this.#running.size + kept.shares.length === 0) return;
    const before = JSON.stringify(kept.shares);
    const { shares } = this.device.state;
    for (const [id, share] of this.#running) {
      const takers = shares.find((live) => live.id === id)?.takenBy.map(({ name }) => name);
      if (takers) share.takers = [...new Set([...share.takers, ...takers])];
      else this.#running.delete(id);
    }
    kept.shares = [...this.#running.values()];
    if (JSON.stringify(kept.shares) !== before) this.history.changed();
  }
}
