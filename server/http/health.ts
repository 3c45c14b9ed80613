// What goes wrong over months without a request failing for it: the operator is told in the log,
// the console and the metrics.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { codeOf } from '../../protocol/errors.js';

const REMIND_MS = 24 * 3600 * 1000;
/** A small write may fit where a member's did not, so a refusal counts for this long. */
const REFUSAL_MS = 60_000;
/** A lock that is held for less is somebody's ordinary work. */
const LOCKED_MS = 45_000;
const PROBE_WAIT_MS = 1000;

export type Topic = 'database' | 'expiry' | 'renewal' | 'mail';

const CAUSES: Record<string, string> = {
  'disk-full': 'its disk is full',
  busy: 'another process has kept it locked, as a very large import does',
  unavailable: 'it cannot be reached, or its disk has failed',
  SQLITE_READONLY: 'it is read-only',
  '25006': 'it is read-only',
  '42501': 'its account may not write',
};

export class Health {
  /** Makes a small write. */
  probe: (waitMs: number) => Promise<void> = async () => {};
  readonly #log: Logger;
  readonly #alerts = new Map<Topic, { message: string; loggedAt: number }>();
  #refusedAt = Number.NEGATIVE_INFINITY;
  #lockedSince: number | undefined;
  #probing: Promise<void> | undefined;

  constructor(log: Logger) {
    this.#log = log;
  }

  get alerts(): Partial<Record<Topic, string>> {
    return Object.fromEntries([...this.#alerts].map(([topic, { message }]) => [topic, message]));
  }

  /** Logs an alert when it is new, and daily while it lasts. */
  raise(topic: Topic, message: string): void {
    const known = this.#alerts.get(topic);
    if (known?.message === message && performance.now() - known.loggedAt < REMIND_MS) return;
    this.#alerts.set(topic, { message, loggedAt: performance.now() });
    this.#log[topic === 'database' ? 'error' : 'warn']({ alert: topic }, message);
  }

  clear(topic: Topic): void {
    if (this.#alerts.delete(topic)) this.#log.info({ alert: topic }, 'the alert is over');
  }

  /** Hears of a request's failure, which may be the first sign. */
  note(error: unknown): void {
    if (codeOf(error) !== 'disk-full') return;
    this.#refusedAt = performance.now();
    this.#refused(error);
  }

  /** Finds out whether the database takes writes. It never rejects, nor waits for one that hangs. */
  refresh(): Promise<void> {
    this.#probing ??= this.#check().finally(() => {
      this.#probing = undefined;
    });
    return Promise.race([this.#probing, sleep(2 * PROBE_WAIT_MS, undefined, { ref: false })]);
  }

  async #check(): Promise<void> {
    try {
      await this.probe(PROBE_WAIT_MS);
      this.#lockedSince = undefined;
      if (performance.now() - this.#refusedAt > REFUSAL_MS) this.clear('database');
    } catch (error) {
      if (codeOf(error) !== 'busy') return this.#refused(error);
      this.#lockedSince ??= performance.now();
      if (performance.now() - this.#lockedSince >= LOCKED_MS) this.#refused(error);
    }
  }

  /** A database's own message may name its host or quote a row, so only its code is used. */
  #refused(error: unknown): void {
    const code = codeOf(error) ?? 'unknown';
    const cause = CAUSES[code.replace(/(READONLY)_.*/, '$1')] ?? `it fails with the code ${code}`;
    this.raise('database', `the database takes no writes, so nobody can join: ${cause}`);
  }
}
