import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's folder, whether this code runs from source, from dist/ or from an app archive. */
export function packageRoot(): string {
  let dir = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(dir, 'package.json')) && dir !== dirname(dir)) dir = dirname(dir);
  return dir;
}

/** The built files of `renderer/<page>/`. */
export function pageDir(page: string): string {
  return join(packageRoot(), 'dist', 'pages', page);
}
