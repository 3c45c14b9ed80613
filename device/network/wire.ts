import type { Heartbeat } from './heartbeat.js';

/** Carries whole frames between two devices: a WebSocket, or a channel through a relay. */
export interface Wire {
  /** Whoever uses the wire sets these at once. Neither is called from within another method. */
  onFrame(frame: Uint8Array): void;
  onClose(): void;
  /** Bytes held of a frame that is still arriving, and of those that are yet to leave. */
  readonly backlog: number;
  /** Absent where a relay says who has left. */
  readonly heartbeat?: Heartbeat;
  send(frame: Uint8Array): void;
  /** Sets the size above which a frame closes the wire before it is buffered. */
  limit(bytes: number): void;
  /** Called every second. Closes the wire if the other end has gone. */
  tick(): void;
  /** There is reason to think that the other end has gone: find out soon. */
  probe(): void;
  close(): void;
}

/** The connection to a relay. */
export interface RelaySocket extends Wire {
  /** The status with which the other end closed. */
  readonly closeCode: number | undefined;
}

/** Opens a WebSocket to a relay, and hands it to `adopt` before its first frame. */
export type DialRelay = (
  url: string,
  signal: AbortSignal,
  adopt: (socket: RelaySocket) => void,
  /** The certificate to expect, in place of one that the system trusts. */
  pin?: string | null,
) => Promise<void>;
