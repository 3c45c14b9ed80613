// Checks Node, and installs the dependencies unless they are already as the lock file has them.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

/** @param {string} path @returns {Packages} */
function packagesIn(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

// The build tools and Electron's installer need `require` to load an ES module.
if (!process.features.require_module) {
  console.error(`Social PaL needs Node 20.19, or 22.12 or later. This is ${process.version}.`);
  process.exit(1);
}

const installed = packagesIn('node_modules/.package-lock.json');
const current = Object.entries(packagesIn('package-lock.json')).every(
  ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
);

if (!current) {
  console.error('Installing dependencies…');
  const npm = spawnSync('npm ci --include=dev --ignore-scripts --loglevel=error', {
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  process.exit(npm.status ?? 1);
}
