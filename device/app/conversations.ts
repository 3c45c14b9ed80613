import type { Message, PeerView } from '../peer.js';
import type { History, Kept } from './history.js';

const MOST_THREADS = 200;
const MOST_MESSAGES = 100;

export type Thread = Omit<Kept['threads'][number], 'personId'>;

const EMPTY: Readonly<Thread> = { muted: false, unread: 0, messages: [] };

/**
 * What has passed between me and each person. Someone who shows their name is recognised when they
 * come back. Anyone else cannot be, so their thread is never stored.
 */
export class Conversations {
  readonly #unnamed = new Map<string, Thread>();
  readonly #recorded = new WeakSet<Message>();

  constructor(private readonly history: History) {}

  of(peer: PeerView): Readonly<Thread> {
    if (peer.personId !== null && this.#unnamed.has(peer.id)) return this.#open(peer);
    const named = this.history.kept.threads.find(({ personId }) => personId === peer.personId);
    return named ?? this.#unnamed.get(peer.id) ?? EMPTY;
  }

  /** Takes in the messages that are new in `peer`. */
  record(peer: PeerView): void {
    const thread = this.#open(peer);
    const fresh = peer.messages.filter((message) => !this.#recorded.has(message));
    for (const message of fresh) this.#recorded.add(message);
    thread.messages = [...thread.messages, ...fresh].slice(-MOST_MESSAGES);
    const unread = thread.unread + fresh.filter(({ from }) => from === 'them').length;
    thread.unread = Math.min(unread, MOST_MESSAGES);
  }

  change(peer: PeerView, change: Partial<Thread>): void {
    Object.assign(this.#open(peer), change);
  }

  /** Deletes every message. Whoever is muted stays so. */
  clear(): void {
    const { kept } = this.history;
    kept.threads = kept.threads.filter(({ muted }) => muted);
    for (const thread of [...kept.threads, ...this.#unnamed.values()]) {
      Object.assign(thread, { unread: 0, messages: [] });
    }
  }

  /** The thread to change, made the newest so that it is the last to be dropped. */
  #open({ id, personId }: PeerView): Thread {
    const unnamed = this.#unnamed.get(id) ?? { ...EMPTY };
    this.#unnamed.delete(id);
    if (personId === null) {
      const [oldest] = this.#unnamed.keys();
      if (this.#unnamed.size >= MOST_THREADS) this.#unnamed.delete(oldest!);
      this.#unnamed.set(id, unnamed);
      return unnamed;
    }
    const { kept } = this.history;
    const earlier = kept.threads.find((thread) => thread.personId === personId) ?? EMPTY;
    const thread = {
      personId,
      muted: earlier.muted || unnamed.muted,
      unread: earlier.unread + unnamed.unread,
      messages: [...earlier.messages, ...unnamed.messages],
    };
    kept.threads = [...kept.threads.filter((other) => other !== earlier), thread].slice(
      -MOST_THREADS,
    );
    this.history.changed();
    return thread;
  }
}
