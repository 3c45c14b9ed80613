// The real desktop app, started to be measured.
import type { ElectronApplication, Page } from 'playwright';
import { findElectron, openDisplay, startElectron } from '../tests/support/electron-process.js';

export const MB = 1e6;

export async function withDesktopApp<T>(
  profileDir: string,
  measure: (app: ElectronApplication) => Promise<T>,
): Promise<T> {
  const binary = findElectron();
  const display = binary && (await openDisplay());
  if (!binary || !display) throw new Error("this needs Electron's binary and a display");
  let app: ElectronApplication | undefined;
  try {
    const args = ['--profile', profileDir, '--js-flags=--expose-gc'];
    app = await startElectron(binary, args, { ...display.env, XDG_CONFIG_HOME: profileDir });
    return await measure(app);
  } finally {
    await app?.close();
    display.close();
  }
}

/** In bytes, after collecting garbage: what the app's two heaps hold, and all that is resident. */
export async function memoryOf(
  app: ElectronApplication,
  page: Page,
): Promise<{ held: number; resident: number }> {
  const tools = await page.context().newCDPSession(page);
  await tools.send('HeapProfiler.collectGarbage');
  const { usedSize } = await tools.send('Runtime.getHeapUsage');
  await tools.detach();
  return app.evaluate((electron, pageHeap) => {
    gc!();
    gc!();
    const { heapUsed, external } = process.memoryUsage();
    const sizes = electron.app.getAppMetrics().map((each) => each.memory.workingSetSize * 1024);
    return { held: heapUsed + external + pageHeap, resident: sizes.reduce((a, b) => a + b) };
  }, usedSize);
}
