import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { CONTENT_SECURITY_POLICY } from '../../preload/bridge.js';
import { pageDir } from '../../server/http/package-root.js';

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
};

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: Buffer<ArrayBuffer> | string;
}

export function reply(status: number, body: Reply['body'], type = 'text/plain'): Reply {
  const headers = {
    'Cache-Control': 'no-store',
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'Content-Type': type,
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
  };
  return { status, headers, body };
}

/** One of a page's built files, by its bare name. The empty name is the page itself. */
export async function pageFile(page: string, name: string): Promise<Reply> {
  const file = name || 'index.html';
  const type = /^[\w-]+\.\w+$/.test(file) && TYPES[extname(file)];
  const body = type && (await readFile(join(pageDir(page), file)).catch(() => null));
  return type && body ? reply(200, body, type) : reply(404, 'There is no such page.');
}
