import { safeStorage } from 'electron';
import type { Sealer } from '../../client/profile.js';

/** Older versions of Electron lack the asynchronous calls, and newer ones the others. */
const optional: Partial<typeof safeStorage> = safeStorage;

function backendName(): string {
  if (process.platform !== 'linux') return process.platform === 'darwin' ? 'Keychain' : 'DPAPI';
  // KWallet carries its keys over from one version to the next.
  return optional.getSelectedStorageBackend?.().replace(/\d+$/, '') ?? 'keyring';
}

/** The system's key store, or nothing where there is none. Call it once Electron is ready. */
export async function keyStore(): Promise<Sealer | undefined> {
  const name = backendName();
  // `basic_text` encrypts with a password that everyone knows.
  if (name === 'basic_text') return undefined;
  const isThere = optional.isEncryptionAvailable?.() ?? safeStorage.isAsyncEncryptionAvailable();
  if (!(await isThere)) return undefined;
  return {
    name,
    seal(plain) {
      const text = plain.toString('base64');
      return optional.encryptStringAsync?.(text) ?? safeStorage.encryptString(text);
    },
    async unseal(sealed) {
      const opened = await optional.decryptStringAsync?.(sealed);
      return Buffer.from(opened?.result ?? safeStorage.decryptString(sealed), 'base64');
    },
  };
}
