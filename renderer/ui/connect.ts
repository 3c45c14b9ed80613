import { useEffect, useState } from 'preact/hooks';
import { BRIDGE_NAME, type Bridge } from '../../preload/bridge.js';
import { socketBridge } from './socket-bridge.js';

/** A page's contract as the page calls it: every action is asynchronous. */
export type Remote<Actions> = {
  [Name in keyof Actions]: Actions[Name] extends (...input: infer Input) => infer Output
    ? (...input: Input) => Promise<Output>
    : never;
};

class ActionError extends Error {
  override readonly name = 'ActionError';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export interface Connection<State, Actions> {
  /** Each rejects with an {@link ActionError}. */
  actions: Remote<Actions>;
  /** The newest state: `undefined` before the first, `null` while cut off. For the root alone. */
  useSurface(): State | null | undefined;
}

/** Connects a page to its surface, through the preload script or else the browser view. */
export function connect<State, Actions>(): Connection<State, Actions> {
  const bridge: Bridge = Reflect.get(window, BRIDGE_NAME) ?? socketBridge();

  async function call(name: string, input: unknown): Promise<unknown> {
    const outcome = await bridge.actions[name]?.(input);
    if (!outcome) throw new ActionError('unknown-action', 'there is no such action');
    if (!outcome.ok) throw new ActionError(outcome.code, outcome.message);
    return outcome.value;
  }

  return {
    actions: new Proxy({} as Remote<Actions>, {
      get: (_target, name: string) => (input: unknown) => call(name, input),
    }),
    useSurface() {
      const [state, setState] = useState<State | null>();
      useEffect(() => bridge.onState((next) => setState(next as State | null)), []);
      return state;
    },
  };
}
