import { join } from 'node:path';
import { type NativeImage, nativeImage } from 'electron';
import { packageRoot } from '../../server/http/package-root.js';

const SIDE = 32;
const DOT = 4;
/** Each digit as five rows of three dots, a row to an octal digit. */
const DIGITS = '75557 26227 71747 71717 55711 74717 74757 71111 75757 75717'.split(' ');
/** Bitmaps are blue, green, red. */
const TEAL = [0x68, 0x6f, 0x0b];

export function appIcon(side: number): NativeImage {
  const image = nativeImage.createFromPath(join(packageRoot(), 'assets', 'icon.png'));
  return image.resize({ width: side, height: side });
}

function isLit(digits: string, x: number, y: number): boolean {
  const width = 3 * DOT + 2;
  const left = x - (SIDE - digits.length * width + 2) / 2;
  const rows = DIGITS[Number(digits[Math.floor(left / width)])];
  const row = rows?.[Math.floor((y - (SIDE - 5 * DOT) / 2) / DOT)];
  return (Number(row ?? 0) & (4 >> Math.floor((left % width) / DOT))) !== 0;
}

/** The app's icon, or a count in its outline: only macOS can put text beside a tray icon. */
export function trayIcon(icon: NativeImage, count: number): NativeImage {
  const pixels = icon.resize({ width: SIDE, height: SIDE }).toBitmap();
  const digits = String(Math.min(count, 99));
  for (let index = 0; count > 0 && index < pixels.length / 4; index++) {
    const alpha = pixels[4 * index + 3]!;
    const lit = isLit(digits, index % SIDE, Math.floor(index / SIDE));
    const colour = TEAL.map((part) => (lit ? alpha : (part * alpha) / 255));
    pixels.set(colour, 4 * index);
  }
  return nativeImage.createFromBitmap(pixels, { width: SIDE, height: SIDE, scaleFactor: 2 });
}
