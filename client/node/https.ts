import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { codeOf, SoPaLError } from '../../protocol/errors.js';
import { OutgoingAgent } from '../../system/connect.js';
import type { Connect, Outgoing, Reply } from '../server-api.js';

const SILENCE_MS = 30_000;
const MAX_REPLY_BYTES = 256 * 1024 * 1024;

export const connectByHttps: Connect = (pin) => send.bind(null, new OutgoingAgent('https:', pin));

async function send(agent: OutgoingAgent, wanted: Outgoing): Promise<Reply> {
  const { url, body: sent, ...options } = wanted;
  const outgoing = request(url, { ...options, agent, timeout: SILENCE_MS });
  outgoing.on('timeout', () => outgoing.destroy(new Error('it did not answer in time')));
  outgoing.on('error', () => {}).end(sent);

  let response: IncomingMessage;
  try {
    [response] = (await once(outgoing, 'response', { signal: wanted.signal })) as [IncomingMessage];
  } catch (error) {
    // The server may have closed an idle connection just as we took it.
    const stale = outgoing.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '');
    if (stale) return send(agent, wanted);
    throw error;
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES)
      throw new SoPaLError('too-large', "the server's answer is too large");
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  // The answer may hold capabilities, which its reader must be able to zero in one place.
  for (const chunk of chunks) chunk.fill(0);
  const retryAfter = Number(response.headers['retry-after']) || 1;
  return {
    status: response.statusCode ?? 0,
    etag: response.headers.etag ?? '',
    retryAfter,
    body,
  };
}
