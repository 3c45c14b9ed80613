import { encodeRelayMessage, RELAY_PROTOCOL } from '../../protocol/relay-messages.js';
import { Heartbeat } from './heartbeat.js';
import { JOIN_MS } from './relay-client.js';
import type { DialRelay, RelaySocket } from './wire.js';

/** The standard WebSocket, which hides its pings and has no limit on what it takes. */
class PageSocket implements RelaySocket {
  onFrame: (frame: Uint8Array) => void = () => {};
  onClose: () => void = () => {};
  closeCode: number | undefined;
  readonly #heartbeat = new Heartbeat(
    () => this.send(encodeRelayMessage({ kind: 'echo' })),
    () => this.close(),
  );

  constructor(private readonly ws: WebSocket) {
    ws.binaryType = 'arraybuffer';
    ws.onmessage = ({ data }) => {
      this.#heartbeat.heard();
      if (typeof data === 'string') this.close();
      else this.onFrame(Buffer.from(data as ArrayBuffer));
    };
    ws.onclose = ({ code }) => {
      this.closeCode = code;
      this.onClose();
    };
  }

  get backlog(): number {
    return this.ws.bufferedAmount;
  }

  send(frame: Uint8Array): void {
    if (this.ws.readyState === this.ws.OPEN) this.ws.send(frame as Uint8Array<ArrayBuffer>);
  }

  /** A message that is too long fails to decode. */
  limit(): void {}

  tick(): void {
    this.#heartbeat.tick();
  }

  probe(): void {
    this.#heartbeat.probe();
  }

  /** A browser may wait a minute for a dead relay's farewell, so we do not wait for its event. */
  close(): void {
    if (this.ws.onclose) queueMicrotask(() => this.onClose());
    this.ws.onclose = null;
    this.ws.onmessage = null;
    this.ws.close();
  }
}

/** Calls a relay from a page or a worker. The browser checks the certificate, and knows no pin. */
export const dialFromPage: DialRelay = (url, signal, adopt) =>
  new Promise((resolve, reject) => {
    const ws = new WebSocket(url, RELAY_PROTOCOL);
    const finish = (): void => {
      clearTimeout(deadline);
      signal.removeEventListener('abort', fail);
    };
    const fail = (): void => {
      finish();
      reject(new Error('no connection'));
      ws.close();
    };
    const deadline = setTimeout(fail, JOIN_MS);
    signal.addEventListener('abort', fail);
    ws.onerror = () => {};
    ws.onclose = fail;
    ws.onopen = () => {
      finish();
      adopt(new PageSocket(ws));
      resolve();
    };
  });
