// Plain requests to a group's server, without the library's retries, checks or profile.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { Bundle } from '../../protocol/bundle.js';
import { parseInvite } from '../../protocol/invite.js';
import { createInvites } from '../../server/group/invites.js';

export const randomKey = () => randomBytes(32).toString('base64url');

/** Sends `'GET /path'` to `server.url`. A `body` that is not text or bytes goes as JSON. */
export async function send(server, line, { token, body, headers, ...options } = {}) {
  const [method, path] = line.split(' ');
  const request = (server.url.startsWith('https') ? https : http).request(server.url + path, {
    method,
    agent: false,
    rejectUnauthorized: false,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...headers,
    },
    ...options,
  });
  request.on('error', () => {});
  request.end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  const [response] = await once(request, 'response');
  const bytes = Buffer.concat(await response.toArray());
  const json = response.headers['content-type']?.includes('json') ? JSON.parse(bytes) : undefined;
  return { status: response.statusCode, headers: response.headers, bytes, json };
}

export function redeem(server, invite, options = {}) {
  const device = { name: 'Laptop', publicKey: options.publicKey ?? randomKey() };
  return send(server, 'POST /v1/join', {
    body: { token: parseInvite(invite).token, device },
    ...options,
  });
}

/** A new device of a person. Its `send` has its token, and its `bundle` is fresh from `via`. */
export async function enrol(group, id) {
  const [invite] = await createInvites(group.store, [id]);
  const publicKey = randomKey();
  const { device, token } = (await redeem(group, invite, { publicKey })).json;
  return {
    id: device,
    token,
    publicKey,
    send: (line, options) => send(group, line, { token, ...options }),
    bundle: async (via = group) =>
      new Bundle((await send(via, 'GET /v1/apps/capabilities', { token })).bytes),
  };
}

export const tieIds = (bundle) => bundle.header.ties.map(({ id }) => id).sort();
