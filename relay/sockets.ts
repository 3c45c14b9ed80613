import type { WebSocket } from 'ws';
import type { Allowance } from '../protocol/allowance.js';
import { LIMITS } from '../protocol/limits.js';

/** What both ends of every WebSocket of ours allow until the other end has proved membership. */
export const SOCKET_OPTIONS = {
  maxPayload: LIMITS.strangerFrame,
  maxFragments: 1024,
  perMessageDeflate: false,
  closeTimeout: 1000,
};

/** `ws` refuses an oversized message from its header, but has no public way to change the limit. */
export function setMaxPayload(ws: WebSocket, bytes: number): void {
  (ws as unknown as { _receiver: { _maxPayload: number } })._receiver._maxPayload = bytes;
}

/** Charges for what has arrived. A sender in debt is not read for a while, so TCP slows it down. */
export function throttle(ws: WebSocket, allowance: Allowance, cost: number): void {
  const solvent = allowance.take(performance.now(), cost);
  if (solvent) return;
  allowance.charge(cost);
  if (ws.isPaused) return;
  ws.pause();
  const waiting = setInterval(() => {
    if (ws.readyState === ws.OPEN && !allowance.take(performance.now(), 0)) return;
    clearInterval(waiting);
    ws.resume();
  }, 50);
}
