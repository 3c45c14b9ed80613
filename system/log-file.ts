import { appendFileSync, renameSync, statSync } from 'node:fs';
import { codeOf } from '../protocol/errors.js';

const MOST_BYTES = 256 * 1024;
const MOST_FRAMES = 6;
const WORD = /^[\w.-]{1,40}$/;

export type Facts = Record<string, string | number | boolean | null | undefined>;

/** The places in our own code that an error passed through. Their folders may name the user. */
function framesOf(error: unknown): string[] {
  if (!(error instanceof Error) || !error.stack?.includes(error.message)) return [];
  const frames = error.stack.slice(error.stack.indexOf(error.message) + error.message.length);
  return (frames.match(/[\w.-]+:\d+:\d+(?=\)?$)/gm) ?? []).slice(0, MOST_FRAMES);
}

/**
 * A log that people can pass on. It takes codes, states and counts, and never a message, which could
 * hold a name. When full it becomes `PATH.old`. It never throws.
 */
export class LogFile {
  readonly #last = new Map<string, string>();

  constructor(readonly path: string) {}

  write(topic: string, facts: Facts): void {
    this.#append(`${topic} ${this.#format(facts)}`);
  }

  /** Writes `facts` if they differ from the last ones on that topic. */
  watch(topic: string, facts: Facts): void {
    const text = this.#format(facts);
    if (text !== (this.#last.get(topic) ?? '')) this.#append(`${topic} ${text || 'none'}`);
    this.#last.set(topic, text);
  }

  error(topic: string, error: unknown): void {
    const { name, cause } = Object(error) as Partial<Error>;
    const facts = this.#format({ kind: name, code: codeOf(error), cause: codeOf(cause) });
    this.#append([topic, facts, ...framesOf(error)].join(' '));
  }

  #format(facts: Facts): string {
    return Object.entries(facts)
      .filter(([, value]) => value !== undefined && value !== null)
      .map(([name, value]) => `${name}=${WORD.test(String(value)) ? value : '?'}`)
      .join(' ');
  }

  #append(line: string): void {
    try {
      const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
      // While Windows refuses this, lines are dropped, and the bound holds.
      if (size > MOST_BYTES) renameSync(this.path, `${this.path}.old`);
      appendFileSync(this.path, `${new Date().toISOString()} ${line}\n`, { mode: 0o600 });
    } catch {
      // A full disk must not stop the app.
    }
  }
}
