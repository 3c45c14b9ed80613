// What we and our dependencies expect of Node 20 and the Node 18 of older Electrons lacks.
// Import it first.
import { webcrypto } from 'node:crypto';
import diagnostics from 'node:diagnostics_channel';

if (!('crypto' in globalThis)) Object.assign(globalThis, { crypto: webcrypto });

// pino and Express open tracing channels as they load, and use them only if somebody subscribes.
if (!('tracingChannel' in diagnostics)) {
  const unheard = { hasSubscribers: false };
  const events = ['start', 'end', 'asyncStart', 'asyncEnd', 'error'].map((name) => [name, unheard]);
  const tracingChannel = (): object => ({ ...unheard, ...Object.fromEntries(events) });
  Object.assign(diagnostics, { tracingChannel });
}

URL.canParse ??= (url, base) => {
  try {
    return Boolean(new URL(url, base));
  } catch {
    return false;
  }
};
