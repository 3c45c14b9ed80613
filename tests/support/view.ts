import { newPage } from './browser.js';
import { startCli } from './cli.js';

/** Runs `social-pal app` on a profile, and opens its link in a browser. */
export async function openView(context, profileDir) {
  const page = await newPage(context);
  const run = startCli(['app', '--profile', profileDir, '--interface', 'lo']);
  await page.goto((await run.waitFor(/^open (\S+)\n/))[1]);
  return { page, run };
}
