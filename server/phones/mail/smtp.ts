// One connection to the mail server. nodemailer's transports would not tell a message that was
// refused from one that may have arrived, and only the first kind may be sent again.
import { Readable } from 'node:stream';
import type SMTPConnection from 'nodemailer/lib/smtp-connection';
import { parseEmail } from '../../../formats/identifiers.js';
import { isLoopback, plainAddress } from '../../../protocol/addresses.js';
import { SoPaLError, wrapError } from '../../../protocol/errors.js';
import { systemTrust } from '../../../system/authorities.js';
import type { MailSettings } from './settings.js';

const STEP_MS = 15_000;
const SILENCE_MS = 120_000;

export interface Letter {
  to: string;
  subject: string;
  text: string;
}

export interface Outcome {
  /** `halted` is a fault that the next letter would meet too. Only `unsure` may have arrived. */
  state: 'sent' | 'refused' | 'deferred' | 'halted' | 'unsure';
  problem: string;
}

type Failure = Error & { command?: string; response?: string; responseCode?: number };

function outcomeOf(error: Failure, wasHandedOver: boolean): Outcome {
  const { command, response, responseCode, message } = error;
  const problem = (response ?? message).slice(0, 300);
  if (!responseCode || command === 'CONN') {
    return { state: wasHandedOver ? 'unsure' : 'halted', problem };
  }
  if (responseCode === 421 || command === 'MAIL FROM') return { state: 'halted', problem };
  return { state: responseCode < 500 ? 'deferred' : 'refused', problem };
}

/** A failure may come to the callback, as an event, or as a bare end. */
function step(
  connection: SMTPConnection,
  start: (done: (error?: unknown) => void) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const done = (error?: unknown): void => {
      connection.off('error', done).off('end', ended);
      if (error) reject(error);
      else resolve();
    };
    const ended = (): void => done(new Error('the connection was closed'));
    connection.on('error', done).on('end', ended);
    start(done);
  });
}

export class Smtp {
  private constructor(
    private readonly connection: SMTPConnection,
    private readonly from: string,
  ) {}

  /**
   * Connects and signs in. An invite is a key, so off this computer it travels only under TLS.
   * @throws {SoPaLError} `mail-failed`.
   */
  static async open(settings: MailSettings, signal?: AbortSignal): Promise<Smtp> {
    const { url, from, user, password: pass } = settings;
    const { default: Connection } = await import('nodemailer/lib/smtp-connection');
    const { protocol, hostname, port } = new URL(url);
    const host = plainAddress(hostname);
    const connection = new Connection({
      host,
      port: Number(port),
      secure: protocol === 'smtps:',
      ...(isLoopback(host) ? { ignoreTLS: true } : { requireTLS: true }),
      tls: { secureContext: systemTrust() },
      connectionTimeout: STEP_MS,
      greetingTimeout: STEP_MS,
      socketTimeout: SILENCE_MS,
    });
    const close = (): void => connection.close();
    connection.on('error', () => {}).on('end', () => signal?.removeEventListener('abort', close));
    signal?.addEventListener('abort', close);
    try {
      signal?.throwIfAborted();
      await step(connection, (done) => connection.connect(done));
      if (user) await step(connection, (done) => connection.login({ user, pass }, done));
      return new Smtp(connection, from);
    } catch (error) {
      close();
      const { originalCode: code, message } = error as Failure & { originalCode?: string };
      const cause = Object.assign(new Error(message), { code });
      throw wrapError('mail-failed', `cannot use the mail server at ${hostname}:${port}`, cause);
    }
  }

  /** After any outcome but `sent`, the connection is closed. */
  async send({ to, subject, text }: Letter): Promise<Outcome> {
    const { default: Composer } = await import('nodemailer/lib/mail-composer');
    const { connection } = this;
    const from = {
      name: /^"?(.*?)"?\s*</.exec(this.from)?.[1] ?? '',
      address: parseEmail(this.from)!,
    };
    const headers = { 'Auto-Submitted': 'auto-generated' };
    const message = new Composer({ from, to: { name: '', address: to }, subject, text, headers });
    const compiled = message.compile();
    // It is read only once the mail server has taken the addresses.
    const body = Readable.from([await compiled.build()]);
    try {
      await step(connection, (done) => connection.send(compiled.getEnvelope(), body, done));
      return { state: 'sent', problem: '' };
    } catch (error) {
      connection.close();
      return outcomeOf(error as Failure, body.readableDidRead);
    }
  }

  close(): void {
    if (!this.connection.destroyed) this.connection.quit();
  }
}

export function notTaken({ problem }: Outcome): SoPaLError {
  return new SoPaLError('mail-failed', `the mail server did not take the message: ${problem}`);
}
