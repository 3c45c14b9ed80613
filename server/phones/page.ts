// The app for phones. Its files are the same for everyone, and fetching them changes nothing.
import { readFile, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { type Request, Router } from 'express';
import { sha256 } from '../../protocol/ciphers.js';
import { APP_PATH } from '../../protocol/invite.js';
import type { Context } from '../http/context.js';
import { pageDir } from '../http/package-root.js';

const FILE_NAME = /^(?:[\w-]+\/)*[\w-][\w.-]*$/;
const PLAIN_HOST = /^[\w.-]+(:\d+)?$/;
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 10 } };

interface Packed {
  digest: string;
  br: Buffer;
  gzip: Buffer;
  identity: Buffer;
}

async function pack(path: string): Promise<Packed> {
  const identity = await readFile(path);
  return {
    digest: sha256(identity).toString('base64url', 0, 12),
    br: await promisify(brotliCompress)(identity, BROTLI),
    gzip: await promisify(gzip)(identity, { level: 9 }),
    identity,
  };
}

/** A policy cannot name an IPv6 address, so a relay at one is allowed by its scheme and port. */
function sourceOf(relay: string): string {
  const { protocol, host, port } = new URL(relay);
  const anyHost = port ? `*:${port}` : '*';
  return `${protocol.replace('http', 'ws')}//${PLAIN_HOST.test(host) ? host : anyHost}`;
}

/** Nothing comes from another origin, and nothing goes to one but the group's relay. */
function policyFor({ host = '' }: Request, relay: string): string {
  // Before 15.4, Safari did not count WebSockets as 'self'.
  const own = PLAIN_HOST.test(host) ? [`wss://${host}`] : [];
  return [
    "default-src 'none'",
    ...['script', 'style', 'worker', 'manifest', 'font'].map((kind) => `${kind}-src 'self'`),
    "img-src 'self' data: blob:",
    ["connect-src 'self'", ...own, ...(URL.canParse(relay) ? [sourceOf(relay)] : [])].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Serves the built page at `/app/`. Each file is compressed once, as a hall shares one uplink. */
export function pageRoutes({ replica }: Context, dir = pageDir('phone')): Router {
  const files = new Map<string, { changed: number; packed: Promise<Packed> }>();
  const router = Router({ strict: true });

  router.get(['/', '/app'], (_request, response) => response.redirect(APP_PATH));

  router.get(`${APP_PATH}{*file}`, async (request, response, next) => {
    const name = request.path.slice(APP_PATH.length) || 'index.html';
    const path = join(dir, name);
    const found = FILE_NAME.test(name) ? await stat(path).catch(() => undefined) : undefined;
    if (!found?.isFile()) return next();
    // Some file systems answer to any case, and each spelling must not cost a copy.
    const key = name.toLowerCase();
    if (files.get(key)?.changed !== found.mtimeMs) {
      const packed = pack(path);
      files.set(key, { changed: found.mtimeMs, packed });
      packed.catch(() => files.delete(key));
    }
    const file = await files.get(key)!.packed;
    const coding = (['br', 'gzip'] as const).find((one) => request.acceptsEncodings(one));
    const policy = policyFor(request, replica.settings.relay);
    response.type(extname(name)).vary('Accept-Encoding');
    response.set({
      'Cache-Control': 'no-cache',
      'Content-Security-Policy': policy,
      'Permissions-Policy': 'camera=(self), microphone=(), geolocation=()',
      // A copy that a browser keeps has the policy too, so a new relay makes it stale.
      ETag: `W/"${file.digest}${sha256(policy).toString('base64url', 0, 6)}"`,
      ...(coding && { 'Content-Encoding': coding }),
    });
    response.send(file[coding ?? 'identity']);
  });

  return router;
}
