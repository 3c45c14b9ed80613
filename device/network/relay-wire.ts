import { LIMITS } from '../../protocol/limits.js';
import { type PeerMessage, PIECE_BYTES } from '../../protocol/relay-messages.js';
import type { Wire } from './wire.js';

/** The channel to one peer, among the many that share the connection to a relay. */
export class RelayWire implements Wire {
  onFrame: (frame: Uint8Array) => void = () => {};
  onClose: () => void = () => {};
  backlog = 0;
  #pieces: Uint8Array[] = [];
  #limit: number = LIMITS.strangerFrame;
  #open = true;

  constructor(
    private readonly peer: number,
    private readonly post: (message: PeerMessage) => void,
  ) {}

  receive(bytes: Uint8Array, last: boolean): void {
    if (!this.#open) return;
    this.backlog += bytes.length;
    if (this.backlog > this.#limit) this.close();
    else this.#pieces.push(bytes);
    if (!last || !this.#open) return;
    const frame = Buffer.concat(this.#pieces);
    this.#discard();
    this.onFrame(frame);
  }

  send(frame: Uint8Array): void {
    if (!this.#open) return;
    let rest = frame;
    for (; rest.length > PIECE_BYTES; rest = rest.subarray(PIECE_BYTES)) {
      this.post({ kind: 'piece', peer: this.peer, bytes: rest.subarray(0, PIECE_BYTES) });
    }
    this.post({ kind: 'frame', peer: this.peer, bytes: rest });
  }

  limit(bytes: number): void {
    this.#limit = bytes;
  }

  /** The relay keeps the heartbeat, and says when a peer has left. */
  tick(): void {}

  probe(): void {}

  close(): void {
    if (this.#open) this.post({ kind: 'close', peer: this.peer });
    this.drop();
  }

  /** Ends the channel without telling the peer, who knows already. */
  drop(): void {
    if (this.#open) queueMicrotask(() => this.onClose());
    this.#open = false;
    this.#discard();
  }

  #discard(): void {
    this.#pieces = [];
    this.backlog = 0;
  }
}
