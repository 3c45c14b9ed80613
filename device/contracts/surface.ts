import type { core, ZodType } from 'zod';
import type { Timer } from '../../client/timers.js';
import { codeOf, messageOf, SoPaLError } from '../../protocol/errors.js';

/** How an action ended. Errors travel as values, as Electron would rewrite a thrown one. */
export type Outcome = { ok: true; value: unknown } | { ok: false; code: string; message: string };

/** Something that a page may ask for. Its input is untrusted until `input` has parsed it. */
export interface Action<Input = unknown, Output = unknown> {
  input: ZodType<Input>;
  run(input: Input): Output | Promise<Output>;
}

/** An {@link Action} for each function of a page's contract. */
export type Handlers<Actions> = {
  [Name in keyof Actions]: Actions[Name] extends (...input: infer Input) => infer Output
    ? Action<Input extends [] ? undefined : Input[0], Output>
    : never;
};

/** A page and what stands behind it. Electron's window and the browser view can each show one. */
export interface Surface<State = unknown> {
  /** The page's folder in renderer/. */
  readonly page: string;
  readonly actions: Readonly<Record<string, Action>>;
  /** All that the page shows, as JSON data. Never a key, a capability or a token. */
  state(): State;
  /** Calls `listener` whenever the state may have changed. Returns the way to stop. */
  subscribe(listener: () => void): () => void;
  close(): Promise<void>;
}

/** A burst of changes reaches the page as one state in this time. */
const STATE_INTERVAL_MS = 80;
/** A large state comes less often: after this many times as long as it took to make and send. */
const REST = 20;
const LONGEST_INTERVAL_MS = 1000;

export function action<Input, Output>(
  input: ZodType<Input>,
  run: (input: Input) => Output | Promise<Output>,
): Action<Input, Output> {
  return { input, run };
}

/** Words for an input that its schema has no message of its own for. */
const plainly: core.$ZodErrorMap = (issue) =>
  issue.code === 'too_big' && issue.origin === 'string'
    ? `that is too long: a field may hold ${issue.maximum} characters`
    : `${issue.path?.join('.') || 'the input'} is missing or wrong`;

/** Checks and runs what a page asked for. Never throws. */
export async function perform(surface: Surface, name: unknown, input: unknown): Promise<Outcome> {
  try {
    if (typeof name !== 'string' || !Object.hasOwn(surface.actions, name)) {
      throw new SoPaLError('unknown-action', 'there is no such action');
    }
    const wanted = surface.actions[name]!;
    const parsed = wanted.input.safeParse(input, { error: plainly });
    if (!parsed.success) throw new SoPaLError('bad-input', parsed.error.issues[0]!.message);
    return { ok: true, value: await wanted.run(parsed.data) };
  } catch (error) {
    return { ok: false, code: codeOf(error) ?? 'failed', message: messageOf(error) };
  }
}

/** One page's supply of states. */
export interface Feed {
  /** Sends a change that is waiting, so that it arrives before an action's outcome. */
  flush(): void;
  stop(): void;
}

/** Sends the state now and after changes, a burst of them as one. */
export function feed<State>(surface: Surface<State>, send: (state: State) => void): Feed {
  let timer: Timer | undefined;
  let intervalMs = STATE_INTERVAL_MS;
  const cancel = (): void => {
    clearTimeout(timer);
    timer = undefined;
  };
  const flush = (): void => {
    if (!timer) return;
    cancel();
    const start = performance.now();
    send(surface.state());
    const rest = Math.min(REST * (performance.now() - start), LONGEST_INTERVAL_MS);
    intervalMs = Math.max(STATE_INTERVAL_MS, rest);
  };
  const unsubscribe = surface.subscribe(() => {
    timer ??= setTimeout(flush, intervalMs);
  });
  send(surface.state());
  return {
    flush,
    stop() {
      unsubscribe();
      cancel();
    },
  };
}
