// Builds everything into dist/. With --types it also writes the library's declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { buildPhone } from './build-phone.js';

/** @type {import('esbuild').BuildOptions} */
const node = { bundle: true, platform: 'node', target: 'node20', packages: 'external' };

/** Electron gets whole CommonJS bundles, as a sandboxed preload can be nothing else. */
/** @type {import('esbuild').BuildOptions} */
const electron = {
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node18',
  external: ['electron', 'libsql', 'pg-native'],
  outdir: 'dist/electron',
  outExtension: { '.js': '.cjs' },
};

/** Each folder of renderer/ with an index.html is a page. */
const pages = readdirSync('renderer').filter((name) => existsSync(`renderer/${name}/index.html`));

/** @type {import('esbuild').BuildOptions[]} */
const targets = [
  {
    ...node,
    entryPoints: { cli: 'cli/main.ts', library: 'client/index.ts' },
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    outdir: 'dist',
  },
  {
    ...node,
    entryPoints: { library: 'client/index.ts' },
    format: 'cjs',
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
  },
  {
    ...electron,
    entryPoints: { main: 'main/shell/main.ts', server: 'main/shell/server-process.ts' },
    define: { 'import.meta.url': 'moduleUrl' },
    banner: { js: "const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  },
  { ...electron, entryPoints: { preload: 'preload/preload.ts' } },
  ...pages.map(
    /** @returns {import('esbuild').BuildOptions} */
    (page) => ({
      entryPoints: [`renderer/${page}/index.html`, `renderer/${page}/main.tsx`],
      bundle: true,
      minify: true,
      target: 'chrome114',
      loader: { '.html': 'copy', '.svg': 'file', '.png': 'file', '.woff2': 'file' },
      outdir: `dist/pages/${page}`,
    }),
  ),
];

for (const path of ['dist/chunks', 'dist/pages']) rmSync(path, { recursive: true, force: true });
await Promise.all([
  buildPhone(),
  ...targets.map((target) => build({ ...target, logLevel: 'warning' })),
]);
chmodSync('dist/cli.js', 0o755);

if (process.argv.includes('--types')) {
  rmSync('dist/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], {
    stdio: 'inherit',
  });
}
