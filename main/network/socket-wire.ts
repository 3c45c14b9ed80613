import type { Socket } from 'node:net';
import { WebSocket } from 'ws';
import { Heartbeat } from '../../device/network/heartbeat.js';
import { JOIN_MS } from '../../device/network/relay-client.js';
import type { DialRelay, Wire } from '../../device/network/wire.js';
import { Allowance } from '../../protocol/allowance.js';
import { LIMITS } from '../../protocol/limits.js';
import { RELAY_PROTOCOL } from '../../protocol/relay-messages.js';
import { SOCKET_OPTIONS, setMaxPayload, throttle } from '../../relay/sockets.js';
import { OutgoingAgent } from '../../system/connect.js';

/** The body of a ping that is not one of a series. */
const ONCE = Buffer.of(1);

/** A WebSocket with a heartbeat, and a limit on how fast the other end may keep us busy. */
export class SocketWire implements Wire {
  onFrame: (frame: Uint8Array) => void = () => {};
  onClose: () => void = () => {};
  /** The status with which the other end closed. */
  closeCode: number | undefined;
  /** Frames a second. */
  allowance = new Allowance(2000, 500);
  #bytesRead = 0;
  #bytesHandled = 0;
  #fresh = false;
  readonly heartbeat = new Heartbeat(
    (regular) => this.ws.ping(regular ? undefined : ONCE),
    () => this.ws.terminate(),
  );

  /**
   * Opens a WebSocket and resolves to what `adopt` makes of it.
   * @throws The system's error, or that of `ws`.
   */
  static dial<Result>(
    url: string,
    options: WebSocket.ClientOptions & { signal: AbortSignal; subprotocol?: string },
    adopt: (wire: SocketWire) => Result | Promise<Result>,
  ): Promise<Result> {
    const { signal, subprotocol, ...rest } = options;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const ws = new WebSocket(url, subprotocol ?? [], { ...SOCKET_OPTIONS, ...rest });
      const abort = (): void => {
        reject(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }));
        ws.terminate();
      };
      // Unlike `handshakeTimeout`, this is not put off by an answer that trickles in.
      const deadline = setTimeout(abort, rest.handshakeTimeout ?? LIMITS.membershipMs);
      const finish = (): void => {
        clearTimeout(deadline);
        signal.removeEventListener('abort', abort);
      };
      signal.addEventListener('abort', abort);
      ws.on('error', reject).once('close', finish);
      ws.once('upgrade', ({ socket }) => {
        ws.once('open', () => {
          finish();
          // Not left to the promise: the first frame may be delivered before that settles.
          resolve(adopt(new SocketWire(ws, socket)));
        });
      });
    });
  }

  constructor(
    private readonly ws: WebSocket,
    private readonly socket: Socket,
  ) {
    ws.on('error', () => ws.terminate());
    ws.on('pong', () => this.#spend());
    ws.on('ping', (body) => {
      this.#spend();
      if (body.length === 0) this.heartbeat.expectMore();
    });
    ws.on('message', (frame: Buffer, isBinary) => {
      this.#bytesHandled = socket.bytesRead;
      this.#spend();
      if (!isBinary) ws.terminate();
      else if (ws.readyState === ws.OPEN) this.onFrame(frame);
    });
    ws.on('close', (code) => {
      this.closeCode = code;
      this.onClose();
    });
  }

  get backlog(): number {
    return this.socket.bytesRead - this.#bytesHandled + this.ws.bufferedAmount;
  }

  send(frame: Uint8Array): void {
    this.ws.send(frame);
  }

  limit(bytes: number): void {
    setMaxPayload(this.ws, bytes);
  }

  tick(): void {
    this.#listen();
    if (!this.#fresh) this.heartbeat.tick();
    this.#fresh = false;
  }

  probe(): void {
    this.#listen();
    this.#fresh = false;
    this.heartbeat.probe();
  }

  close(): void {
    this.ws.close();
  }

  /** Part of a frame is a sign of life too. */
  #listen(): void {
    if (this.socket.bytesRead === this.#bytesRead) return;
    this.#bytesRead = this.socket.bytesRead;
    this.heartbeat.heard();
    this.#fresh = true;
  }

  #spend(): void {
    this.#listen();
    throttle(this.ws, this.allowance, 1);
  }
}

export const dialRelay: DialRelay = (url, signal, adopt, pin) =>
  SocketWire.dial(
    url,
    {
      signal,
      subprotocol: RELAY_PROTOCOL,
      handshakeTimeout: JOIN_MS,
      agent: new OutgoingAgent(url, pin),
    },
    (socket) => {
      socket.allowance = new Allowance(20_000, 5000);
      adopt(socket);
    },
  );
