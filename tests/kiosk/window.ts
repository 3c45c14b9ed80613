// A kiosk in the real desktop app, with what a visitor can do at it.
import jsQR from 'jsqr';
import { vi } from 'vitest';
import { launchApp } from '../support/electron.js';
import { enrolKiosk } from './support.js';

export async function openKiosk(context, event, { args = [], env = {}, profileDir } = {}) {
  profileDir ??= (await enrolKiosk(event)).profileDir;
  const { app, page } = await launchApp(context, ['--profile', profileDir, ...args], env);
  const sees = (text) => page.getByText(text).first().waitFor();
  await sees('Scan your badge');
  return {
    app,
    page,
    profileDir,
    sees,
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    /** As a USB scanner does it: keys and Enter, with no click. */
    scan: (code) => page.keyboard.type(`${code}\n`),
    /** What a phone reads off the pixels of the QR code with this label. */
    readQrCode: (name) => vi.waitFor(() => readQrCode(app, page, name), { timeout: 60_000 }),
  };
}

async function readQrCode(app, page, name) {
  const box = await page.getByRole('img', { name }).boundingBox();
  const area = Object.fromEntries(Object.entries(box).map(([key, at]) => [key, Math.round(at)]));
  const { pixels, width, height } = await app.evaluate(async ({ BrowserWindow }, area) => {
    const picture = await BrowserWindow.getAllWindows()[0].capturePage(area);
    return { pixels: picture.toBitmap().toString('base64'), ...picture.getSize() };
  }, area);
  return jsQR(new Uint8ClampedArray(Buffer.from(pixels, 'base64')), width, height).data;
}
