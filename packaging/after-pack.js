// macOS ties leave to use the local network to the executable's UUID, which all apps on one version
// of Electron share: see Apple's TN3179. This gives ours its own, before the app is signed.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MACH_O_64 = 0xfeedfacf;
const HEADER_BYTES = 32;
const LC_UUID = 0x1b;

/** @param {import('electron-builder').AfterPackContext} context */
export default function afterPack({ electronPlatformName, appOutDir, packager }) {
  if (electronPlatformName !== 'darwin') return;
  const { id, productFilename: name } = packager.appInfo;
  const path = join(appOutDir, `${name}.app`, 'Contents', 'MacOS', name);
  const image = readFileSync(path);
  const commands = image.readUInt32LE(0) === MACH_O_64 ? image.readUInt32LE(16) : 0;
  for (let n = 0, at = HEADER_BYTES; n < commands; n++, at += image.readUInt32LE(at + 4)) {
    if (image.readUInt32LE(at) !== LC_UUID) continue;
    const uuid = image.subarray(at + 8, at + 24);
    createHash('sha256').update(id).update(uuid).digest().copy(uuid);
    return writeFileSync(path, image);
  }
  throw new Error(`${path} is not an executable for one processor, with a UUID`);
}
