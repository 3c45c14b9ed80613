// Builds the released commit from the repository's history, with its own dependencies.
// The tests in tests/released/ and the benchmarks run it beside the current build.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';

const COMMIT = 'b77788c';
const cwd = 'node_modules/.cache/social-pal-released';

if (!existsSync(`${cwd}/dist/cli.js`)) {
  console.error(`Building release ${COMMIT}…`);
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  const input = execFileSync('git', ['archive', COMMIT], { maxBuffer: 2 ** 30 });
  execFileSync('tar', ['-x'], { cwd, input });
  execSync('node scripts/install.js && node scripts/build.js', { cwd, stdio: 'inherit' });
}
