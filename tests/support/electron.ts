import { onTestFinished } from 'vitest';
import { tempDir } from './cleanup.js';
import { findElectron, openDisplay, startElectron } from './electron-process.js';

export function needElectron(context) {
  return findElectron() ?? context.skip("Electron's binary is not installed");
}

/**
 * Starts the app for one test, or skips the test with the reason.
 * Returns Playwright's `app` and the first window's `page`. Both end with the test.
 */
export async function launchApp(context, args, env = {}) {
  const binary = needElectron(context);
  const display = (await openDisplay()) ?? context.skip('there is no display and no Xvfb');
  onTestFinished(() => display.close());
  const app = await startElectron(binary, args, {
    XDG_CONFIG_HOME: tempDir(),
    ...display.env,
    ...env,
  });
  const child = app.process();
  onTestFinished(async () => {
    const stuck = setTimeout(() => child.kill('SIGKILL'), 15_000);
    await app.close().catch(() => {});
    clearTimeout(stuck);
  });
  const page = await app.firstWindow({ timeout: 90_000 });
  page.setDefaultTimeout(60_000);
  return { app, page };
}
