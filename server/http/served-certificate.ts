import { X509Certificate } from 'node:crypto';
import type { Server } from 'node:https';
import { createSecureContext } from 'node:tls';
import type { Logger } from 'pino';
import { pinOf } from '../../protocol/ciphers.js';
import { messageOf, SoPaLError } from '../../protocol/errors.js';
import type { Certificate } from '../group/address.js';
import type { Health } from './health.js';

const DAY_MS = 24 * 3600 * 1000;
const WARN_MS = 14 * DAY_MS;

export function validityOf({ cert }: Certificate): { from: number; to: number } {
  const { validFrom, validTo } = new X509Certificate(cert);
  return { from: Date.parse(validFrom), to: Date.parse(validTo) };
}

/** The certificate that a listener shows. It can be replaced while the server runs. */
export class ServedCertificate {
  current: Certificate;
  /** Whether the server got it from an authority, and renews it itself. */
  isManaged = false;

  /** @param pin What invites tell devices to expect. */
  constructor(
    private readonly listener: Server,
    first: Certificate,
    private readonly pin: string | null,
    private readonly context: { log: Logger; health: Health },
  ) {
    this.current = first;
    listener.setSecureContext(first);
    this.checkExpiry();
  }

  /** New connections get `next`. @throws If it cannot be served, and then nothing has changed. */
  replace(next: Certificate, isManaged = false): void {
    createSecureContext(next);
    if (pinOf(this.current.cert) === this.pin && pinOf(next.cert) !== this.pin) {
      throw new SoPaLError('bad-option', 'it has a new key, and devices have pinned the old one');
    }
    this.listener.setSecureContext(next);
    this.current = next;
    this.isManaged = isManaged;
    const until = new Date(validityOf(next).to).toISOString();
    this.context.log.info({ until }, 'serving a new certificate');
    this.checkExpiry();
  }

  /** Serves what `read` gives, if that is new. Half a renewal leaves the last good one in use. */
  reload(read: () => Certificate): void {
    const { health } = this.context;
    try {
      const next = read();
      if (next.cert !== this.current.cert || next.key !== this.current.key) this.replace(next);
      health.clear('renewal');
    } catch (error) {
      health.raise('renewal', `the new certificate is not being served: ${messageOf(error)}`);
    }
  }

  checkExpiry(): void {
    const { health } = this.context;
    const { from, to } = validityOf(this.current);
    // One that is renewed here may be short-lived, and is late only once its renewal is.
    const notice = this.isManaged ? (to - from) / 4 : WARN_MS;
    const left = to - Date.now();
    const day = new Date(to).toISOString().slice(0, 10);
    if (left > notice) health.clear('expiry');
    else if (left > 0) health.raise('expiry', `the certificate expires on ${day}: renew it`);
    else health.raise('expiry', `the certificate expired on ${day}, so browsers refuse it`);
  }
}
