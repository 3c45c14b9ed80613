import type { Outcome } from '../../device/contracts/surface.js';
import type { Bridge, ViewMessage } from '../../preload/bridge.js';

const RETRY_MS = 1500;
const CUT_OFF: Outcome = { ok: false, code: 'cut-off', message: 'the app is not running' };

/** The browser view's stand-in for the preload script: the same bridge over a WebSocket. */
export function socketBridge(): Bridge {
  const actions: Bridge['actions'] = {};
  const waiting = new Map<number, (outcome: Outcome) => void>();
  let calls = 0;
  let page: string | undefined;

  function call(socket: WebSocket, name: string, input: unknown): Promise<Outcome> {
    if (socket.readyState !== WebSocket.OPEN) return Promise.resolve(CUT_OFF);
    socket.send(JSON.stringify({ call: ++calls, name, input }));
    return new Promise((resolve) => waiting.set(calls, resolve));
  }

  function onState(listener: (state: unknown) => void): void {
    const socket = new WebSocket(new URL('socket', location.href).href.replace('http', 'ws'));
    socket.onmessage = ({ data }) => {
      const message: ViewMessage = JSON.parse(data);
      if (message.type === 'state') {
        listener(message.state);
      } else if (message.type === 'outcome') {
        waiting.get(message.call)?.(message.outcome);
        waiting.delete(message.call);
      } else if (page !== undefined && page !== message.page) {
        socket.onmessage = null;
        location.reload();
      } else {
        page = message.page;
        for (const name of message.actions) actions[name] = (input) => call(socket, name, input);
      }
    };
    socket.onclose = () => {
      for (const resolve of waiting.values()) resolve(CUT_OFF);
      waiting.clear();
      listener(null);
      setTimeout(() => onState(listener), RETRY_MS);
    };
  }

  return { onState, actions };
}
