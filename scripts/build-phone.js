// Builds the phone's page, its workers and the service worker that keeps them.
import { createHash } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { build } from 'esbuild';

const outdir = 'dist/pages/phone';
const COPIED = [
  'web/index.html',
  'web/manifest.webmanifest',
  'web/icon.png',
  'renderer/ui/logo.svg',
];

/** @type {import('esbuild').Plugin} */
const forBrowsers = {
  name: 'for-browsers',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\/ciphers\.js$/ }, () => ({ path: resolve('web/ciphers.ts') }));
    // zod's messages in other languages would be a fifth of the download.
    onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: '' }));
  },
};

/** How any code is bundled to run in a phone's browser. @type {import('esbuild').BuildOptions} */
export const inBrowser = {
  bundle: true,
  minify: true,
  target: ['chrome114', 'safari16', 'firefox115'],
  inject: ['web/buffer.ts'],
  plugins: [forBrowsers],
  logLevel: 'warning',
};

export async function buildPhone() {
  const page = { ...inBrowser, outdir, inject: [] };
  await Promise.all([
    build({ ...inBrowser, outdir, entryPoints: ['web/worker.ts'] }),
    build({
      ...page,
      entryPoints: ['web/main.ts', 'web/scanner.ts'],
      loader: { '.svg': 'dataurl' },
    }),
  ]);
  for (const file of COPIED) copyFileSync(file, `${outdir}/${basename(file)}`);

  const files = readdirSync(outdir).sort();
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(`${outdir}/${file}`));
  const kept = ['./', ...files.filter((file) => /\.(js|css|webmanifest)$/.test(file))];
  await build({
    ...page,
    entryPoints: ['web/service-worker.ts'],
    define: { FILES: JSON.stringify(kept), BUILD: JSON.stringify(hash.digest('hex').slice(0, 16)) },
  });
}
