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
    const named = this.#named(peer);
    const split = named.length > 1 || (peer.personTag !== null && this.#unnamed.has(peer.id));
    if (split) return this.#open(peer);
    return named[0] ?? this.#unnamed.get(peer.id) ?? EMPTY;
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

  /** A thread is stored under the person's tag, or under their ID if it dates from release 0.1.0. */
  #named({ personId, personTag }: PeerView): Kept['threads'] {
    const keys = [personId, personTag];
    return this.history.kept.threads.filter((thread) => keys.includes(thread.personId));
  }

  /** The thread to change, made the newest so that it is the last to be dropped. */
  #open(peer: PeerView): Thread {
    const { id, personTag } = peer;
    const unnamed = this.#unnamed.get(id) ?? { ...EMPTY };
    this.#unnamed.delete(id);
    if (personTag === null) {
      const [oldest] = this.#unnamed.keys();
      if (this.#unnamed.size >= MOST_THREADS) this.#unnamed.delete(oldest!);
      this.#unnamed.set(id, unnamed);
      return unnamed;
    }
    const { kept } = this.history;
    const parts = [...this.#named(peer), unnamed];
    const thread = {
      personId: personTag,
      muted: parts.some(({ muted }) => muted),
      unread: parts.reduce((sum, { unread }) => sum + unread, 0),
      messages: parts.flatMap(({ messages }) => messages),
    };
    const others = kept.threads.filter((other) => !parts.includes(other));
    kept.threads = [...others, thread].slice(-MOST_THREADS);
    this.history.changed();
    return thread;
  }
}
