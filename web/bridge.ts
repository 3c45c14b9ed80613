// Stands where the preload script does in Electron: it runs the worker, in one tab at a time.
import type { AppState } from '../device/contracts/app.js';
import type { Outcome } from '../device/contracts/surface.js';
import { BRIDGE_NAME, type Bridge, type ViewMessage } from '../preload/bridge.js';
import { attempt } from '../renderer/ui/failures.js';
import type { PageMessage } from './messages.js';

const CUT_OFF: Outcome = { ok: false, code: 'cut-off', message: 'the app is open in another tab' };
/** After a shorter time out of sight, the connections are taken to have lasted. */
const NAP_MS = 3000;

const waiting = new Map<number, (outcome: Outcome) => void>();
let calls = 0;
let worker: Worker | undefined;
let state: AppState | null | undefined;
let show: (state: unknown) => void = () => {};
/** Until the link in the address has been followed, the screen behind it is not shown. */
let following = false;
let hiddenAt = Date.now();
/** The host of the group's relay, or empty if it has none. */
let relay: string | undefined;
const keptPolicy = globalThis.caches
  ?.match('worker.js', { ignoreVary: true })
  .then((kept) => kept?.headers.get('content-security-policy'))
  .catch(() => undefined);

function post(message: PageMessage): void {
  worker?.postMessage(message);
}

function call(name: string, input: unknown): Promise<Outcome> {
  if (!worker) return Promise.resolve(CUT_OFF);
  post({ type: 'act', call: ++calls, name, input });
  return new Promise((resolve) => waiting.set(calls, resolve));
}

function publish(): void {
  if (following || state === undefined) return;
  // A link stays in the address until it is answered, so that it can go to another browser.
  if (location.hash && state && !state.invitedTo && !state.calledTo) {
    history.replaceState(null, '', location.pathname);
  }
  show(state);
}

async function follow(link: string): Promise<void> {
  if (!new URL(link).hash) return;
  following = true;
  const outcome = await call('follow', { link });
  following = false;
  publish();
  await attempt(() => outcome.ok || Promise.reject(outcome));
}

/** The worker may call only the relay that its policy names, which a kept copy fixes. */
async function allowRelay(host: string): Promise<void> {
  if (host === relay) return;
  const known = relay;
  relay = host;
  const allowed = (await keptPolicy) ?? known ?? host;
  if (host === '' || host === location.host || allowed.includes(host)) return;
  try {
    await fetch('worker.js', { headers: { 'x-refresh': '1' } });
    if (worker) startWorker();
  } catch {
    // The next start tries again.
  }
}

function receive({ data }: MessageEvent<ViewMessage>): void {
  if (data.type === 'state') {
    const isNew = !state?.member;
    state = data.state as AppState;
    if (state?.member) {
      // Firefox would put a question to the user, in the middle of joining.
      if (isNew && !/Firefox/.test(navigator.userAgent)) void navigator.storage?.persist?.();
      void allowRelay(state.member.rooms.relay?.host ?? '');
    }
    publish();
  } else if (data.type === 'outcome') {
    waiting.get(data.call)?.(data.outcome);
    waiting.delete(data.call);
  }
}

function stopWorker(): void {
  worker?.terminate();
  worker = undefined;
  for (const resolve of waiting.values()) resolve(CUT_OFF);
  waiting.clear();
}

function standDown(): void {
  stopWorker();
  state = null;
  publish();
}

function startWorker(): void {
  stopWorker();
  worker = new Worker('worker.js');
  worker.onmessage = receive;
  worker.onerror = () => state || standDown();
  post({ type: 'start', address: location.href });
  void follow(location.href);
}

/** A camera app opens each link in a new tab, so the tab in front takes the profile from the last. */
function takeOver(): void {
  const hold = (): Promise<never> => new Promise(startWorker);
  if (!navigator.locks) standDown();
  else navigator.locks.request('device', { steal: true }, hold).catch(standDown);
}

document.addEventListener('visibilitychange', () => {
  if (document.hidden) {
    hiddenAt = Date.now();
    post({ type: 'sleep' });
  } else if (!worker) takeOver();
  else if (Date.now() - hiddenAt > NAP_MS) post({ type: 'wake' });
});
addEventListener('online', () => post({ type: 'wake' }));
addEventListener('offline', () => post({ type: 'wake' }));
// Chrome alone tells of a move from Wi-Fi to mobile data with no time offline between them.
const connection: (EventTarget & { type?: string }) | undefined = Reflect.get(
  navigator,
  'connection',
);
connection?.addEventListener('typechange', () => post({ type: 'wake' }));
// A state that comes just before this event takes the link out of the address, but not out of the event.
addEventListener('hashchange', ({ newURL }) => (worker ? follow(newURL) : takeOver()));

const bridge: Bridge = {
  onState(listener) {
    show = listener;
    publish();
  },
  actions: new Proxy({}, { get: (_target, name: string) => (input: unknown) => call(name, input) }),
};
Reflect.set(window, BRIDGE_NAME, bridge);
takeOver();
