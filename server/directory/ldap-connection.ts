// One connection to an LDAP server: private, signed in, and never opened again behind our back.
import { once } from 'node:events';
import { isIP, type Socket } from 'node:net';
import { type ConnectionOptions, connect as connectTls, createSecureContext } from 'node:tls';
import { Client, ResultCodeError, SearchReference, SearchResponse } from 'ldapts';
import { SoPaLError, wrapError } from '../../protocol/errors.js';
import { systemTrust } from '../../system/authorities.js';
import { OutgoingAgent } from '../../system/connect.js';
import { isThisComputer } from '../sign-in/sources/settings.js';

/** How long a server may take over one page. Active Directory itself gives up after this. */
const SILENCE_MS = 120_000;
const HANDSHAKE_MS = 20_000;

/** By LDAP's result codes (RFC 4511, appendix A). */
const REFUSALS: Record<number, string> = {
  3: 'ran out of time before it had listed everyone',
  4: 'stopped at its size limit: let this account page through everyone',
  8: 'wants an encrypted connection: use ldaps://, or set startTls',
  10: 'refers to another server for that base',
  11: 'stopped at one of its limits: let this account page through everyone',
  13: 'wants an encrypted connection: use ldaps://, or set startTls',
  32: 'has no such base, or does not show it to this account',
  34: 'cannot read base or bindDn as a distinguished name',
  49: 'refuses the bindDn or the password',
  50: 'does not let this account read the people',
};

export interface Login {
  url: string;
  bindDn: string;
  password: string;
  startTls: boolean;
  /** PEM, or empty for the system's authorities. */
  authority: string;
}

function dial(host: string, port: number): Promise<Socket> {
  return new Promise((resolve, reject) => {
    new OutgoingAgent('http:').createConnection({ host, port }, (error, socket) =>
      error ? reject(error) : resolve(socket as Socket),
    );
  });
}

/**
 * ldapts takes an empty page for the last, even if the server says that more follow, as Active
 * Directory may when it is busy. It goes on after a page with a reference, so each gets a blank one.
 */
function pageOnPastEmptyPages(client: Client): void {
  const inner = client as unknown as { _send(message: unknown): Promise<unknown> };
  const send = inner._send.bind(client);
  inner._send = async (message) => {
    const reply = await send(message);
    if (reply instanceof SearchResponse) {
      reply.searchReferences.push(new SearchReference({ messageId: reply.messageId, uris: [] }));
    }
    return reply;
  };
}

function explain(error: unknown, host: string): SoPaLError {
  if (!(error instanceof ResultCodeError)) {
    return wrapError('directory-unreachable', `cannot read the directory at ${host}`, error);
  }
  const what = REFUSALS[error.code] ?? `answered with LDAP error ${error.code}`;
  return new SoPaLError('directory-refused', `the directory at ${host} ${what}`);
}

/** Runs `action` on a bound client. @throws {SoPaLError} Whatever goes wrong. */
export async function withLdap<T>(
  { url, bindDn, password, startTls, authority }: Login,
  signal: AbortSignal | undefined,
  action: (client: Client) => Promise<T>,
): Promise<T> {
  const address = new URL(url);
  const host = address.hostname.replace(/^\[|\]$/g, '');
  const isLdaps = address.protocol === 'ldaps:';
  const tls = (): ConnectionOptions => ({
    host,
    servername: isIP(host) ? undefined : host,
    secureContext: authority ? createSecureContext({ ca: authority }) : systemTrust(),
    rejectUnauthorized: true,
  });

  const talk = async (plain: Socket): Promise<T> => {
    const socket = isLdaps ? connectTls({ ...tls(), socket: plain }) : plain;
    if (isLdaps) await once(socket, 'secureConnect');
    // Left to itself, ldapts would dial again after a break, and read on as nobody.
    const unused = [socket];
    const createConnection = (): Socket => {
      if (unused.length === 0) throw new Error('the connection was closed');
      return unused.pop()!;
    };
    const client = new Client({ url: 'ldap://localhost', createConnection });
    pageOnPastEmptyPages(client);
    if (!isLdaps && (startTls || !isThisComputer(address.hostname))) {
      await client.startTLS(tls()).catch((error: unknown) => {
        if (!(error instanceof ResultCodeError)) throw error;
        const message = `the directory at ${address.host} offers no StartTLS, so the password was not sent`;
        throw new SoPaLError('directory-refused', message);
      });
    }
    await client.bind(bindDn, password);
    plain.setTimeout(SILENCE_MS);
    return action(client);
  };

  let socket: Socket | undefined;
  let stop = (): void => {};
  try {
    const plain = await dial(host, Number(address.port) || (isLdaps ? 636 : 389));
    socket = plain;
    signal?.throwIfAborted();
    return await new Promise((resolve, reject) => {
      stop = () => reject(signal?.reason);
      signal?.addEventListener('abort', stop);
      plain.setTimeout(HANDSHAKE_MS, () => reject(new Error('it stopped answering')));
      // Whatever failed first has the better reason, so it gets a turn.
      plain.on('close', () => setImmediate(reject, new Error('the connection was closed')));
      talk(plain).then(resolve, reject);
    });
  } catch (error) {
    throw explain(error, address.host);
  } finally {
    signal?.removeEventListener('abort', stop);
    socket?.destroy();
  }
}
