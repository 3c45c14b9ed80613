// Fails if an import runs against the layering that docs/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** @type {Record<string, string[]>} */
const mayImport = {
  protocol: [],
  formats: ['protocol'],
  client: ['protocol'],
  server: ['protocol', 'formats'],
  main: ['protocol', 'formats', 'client', 'server', 'preload'],
  cli: ['protocol', 'formats', 'client', 'server', 'main'],
  preload: [],
  renderer: ['preload'],
};
const IMPORT = /(?:\b(?:import|export)\s+(type\s)?[^'";]*?\bfrom\s*|\bimport\s*\(?\s*)'([^']+)'/g;

/**
 * @param {string} file @param {string} target @param {boolean} typesOnly
 * @returns {string | undefined} Why the import is wrong, if it is.
 */
function objection(file, target, typesOnly) {
  const [layer = ''] = file.split('/');
  const page = layer === 'renderer' || layer === 'preload';
  if (target.startsWith('.')) {
    const path = posix.join(posix.dirname(file), target);
    const [other = ''] = path.split('/');
    if (path.startsWith('main/shell/') && !file.startsWith('main/shell/')) {
      return 'nothing outside main/shell/ may import it';
    }
    if (other === layer || path === 'package.json') return;
    if (mayImport[layer]?.includes(other) || (page && typesOnly)) return;
    return `${layer}/ may not import ${other}/`;
  }
  if (/^electron(-store)?$/.test(target) && !/^(main\/shell|preload)\//.test(file)) {
    return 'only main/shell/ and preload/ may import Electron';
  }
  if (layer === 'protocol' && target !== 'node:crypto' && target !== 'zod') {
    return 'protocol/ does no I/O';
  }
  if (page && target.startsWith('node:')) return `${layer}/ runs without Node`;
}

for (const layer of Object.keys(mayImport)) {
  for (const name of readdirSync(layer, { recursive: true, encoding: 'utf8' })) {
    if (!/\.tsx?$/.test(name)) continue;
    const file = `${layer}/${name.replaceAll('\\', '/')}`;
    for (const [, type, target = ''] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      const reason = objection(file, target, type !== undefined);
      if (reason === undefined) continue;
      console.error(`${file} imports ${target}: ${reason}`);
      process.exitCode = 1;
    }
  }
}
