import { z } from 'zod';
import { parseEmail, tidy } from '../../../formats/identifiers.js';
import { SoPaLError } from '../../../protocol/errors.js';
import { readMeta, writeMeta } from '../../db/meta.js';
import type { Db } from '../../db/schema.js';
import type { Store, Writer } from '../../db/store.js';
import { seal, unseal } from '../../sign-in/seal.js';

const KEY = 'mail';
const SEALED_AS = 'mail password';

export interface MailSettings {
  /** `smtp://HOST:PORT` for STARTTLS, or `smtps://HOST:PORT` for TLS from the start. */
  url: string;
  /** An address, bare or as `Name <address>`. */
  from: string;
  user: string;
  password: string;
}

/** With no `password`, the stored one stays if the server and the user do. */
export type MailInput = Pick<MailSettings, 'url' | 'from'> & Partial<MailSettings>;

function bad(message: string): SoPaLError {
  return new SoPaLError('bad-request', message);
}

function checkUrl(given: string): string {
  const text = given
    .trim()
    .replace(/^(?!\w+:\/\/)/, /:465\/?\s*$/.test(given) ? 'smtps://' : 'smtp://');
  if (text.includes('@'))
    throw bad("give the user and the password apart from the server's address");
  if (!/^smtps?:\/\/[\w.:[\]-]+\/?$/i.test(text) || !z.url().safeParse(text).success) {
    throw bad("the mail server's address must be like smtp://mail.example.org:587");
  }
  const { protocol, hostname, port } = new URL(text);
  return `${protocol}//${hostname.toLowerCase()}:${port || (protocol === 'smtps:' ? 465 : 587)}`;
}

/** What the operator may see again, or `null` if no mail server is set up. */
export async function describeMail(db: Db): Promise<Omit<MailSettings, 'password'> | null> {
  const stored = await readMeta<MailSettings>(db, KEY);
  return stored ? { url: stored.url, from: stored.from, user: stored.user } : null;
}

/** @throws {SoPaLError} `no-mail` or `sealed`. */
export async function readMail({ read, secret }: Store): Promise<MailSettings> {
  const stored = await readMeta<MailSettings>(read, KEY);
  if (!stored) throw new SoPaLError('no-mail', 'no mail server is set up: run admin mail set');
  return { ...stored, password: unseal<string>(secret, SEALED_AS, stored.password) };
}

/** @throws {SoPaLError} `bad-request`. */
export async function checkMail(store: Store, input: MailInput): Promise<MailSettings> {
  const [url, from, user] = [checkUrl(input.url), tidy(input.from), (input.user ?? '').trim()];
  if (parseEmail(from) === null) {
    throw bad('the sender must be an address, such as Our event <hello@example.org>');
  }
  const old = await describeMail(store.read);
  const isKept = !input.password && old?.url === url && old.user === user;
  const password = isKept ? (await readMail(store)).password : (input.password ?? '');
  if (!user !== !password) throw bad('a user and a password go together');
  return { url, from, user, password };
}

export function writeMail({ db, secret }: Writer, settings: MailSettings): Promise<void> {
  return writeMeta(db, KEY, { ...settings, password: seal(secret, SEALED_AS, settings.password) });
}

/** What still waits goes too. Who has been written to is remembered. */
export async function removeMail({ db }: Writer): Promise<void> {
  await db.deleteFrom('meta').where('key', '=', KEY).execute();
  await db.deleteFrom('outbox').execute();
}
