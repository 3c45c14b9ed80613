import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { codeOf, messageOf } from '../protocol/errors.js';
import { OutgoingAgent } from './connect.js';

const agents = { secure: new OutgoingAgent('https:'), plain: new OutgoingAgent('http:') };

/**
 * `fetch` through an {@link OutgoingAgent}. It follows no redirect, and only `init.signal` limits
 * how long an answer may take.
 * @throws {TypeError} As `fetch` does, with the reason as its `cause`.
 */
export async function fetchOutside(url: string | URL, init: RequestInit = {}): Promise<Response> {
  const { signal, ...rest } = init;
  const wanted = new Request(url, rest);
  const body = wanted.body ? Buffer.from(await wanted.arrayBuffer()) : undefined;
  const outgoing = request(wanted.url, {
    agent: wanted.url.startsWith('http:') ? agents.plain : agents.secure,
    method: wanted.method,
    headers: Object.fromEntries(wanted.headers),
    signal: signal ?? undefined,
  });
  outgoing.on('error', () => {}).end(body);

  try {
    const [reply] = (await once(outgoing, 'response', { signal: signal ?? undefined })) as [
      IncomingMessage,
    ];
    const status = reply.statusCode ?? 0;
    const headers = new Headers();
    for (let at = 0; at < reply.rawHeaders.length; at += 2) {
      headers.append(reply.rawHeaders[at]!, reply.rawHeaders[at + 1]!);
    }
    const isEmpty = [204, 205, 304].includes(status);
    if (isEmpty) reply.resume();
    // Node's `Response` takes any asynchronous iterable.
    return new Response(isEmpty ? null : (reply as unknown as BodyInit), { status, headers });
  } catch (error) {
    outgoing.destroy();
    signal?.throwIfAborted();
    // The other end may have closed an idle connection just as we took it.
    const isStale = outgoing.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '');
    if (isStale) return fetchOutside(url, { ...init, body });
    const cause = Object.assign(new Error(messageOf(error)), { code: codeOf(error) });
    throw new TypeError('fetch failed', { cause });
  }
}
