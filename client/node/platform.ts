import { hostname } from 'node:os';
import { SoPaLError } from '../../protocol/errors.js';
import type { ClientPlatform } from '../membership.js';
import type { Sealer } from '../profile.js';
import type { ProfileStorage } from '../storage.js';
import { FolderStorage } from './folder-storage.js';
import { connectByHttps } from './https.js';

export interface ProfileOptions {
  /** The folder of the profile. Give this or `storage`. */
  profileDir?: string;
  storage?: ProfileStorage;
  /** A profile made with one opens only with it. One made without stays unsealed. */
  sealer?: Sealer;
  /** The clock, in milliseconds since 1970. */
  now?: () => number;
}

export interface JoinOptions extends ProfileOptions {
  /** How this device appears in its member's own list. By default, the host name. */
  deviceName?: string;
}

function storageOf(options: ProfileOptions | undefined): ProfileStorage {
  if (options?.storage) return options.storage;
  if (typeof options?.profileDir === 'string' && options.profileDir !== '') {
    return new FolderStorage(options.profileDir);
  }
  throw new SoPaLError('bad-argument', 'profileDir must name a folder');
}

/** @internal */
export function nodePlatform(options: JoinOptions): ClientPlatform {
  const storage = storageOf(options);
  const { sealer, now, deviceName = hostname() } = options;
  return { connect: connectByHttps, storage, sealer, now, deviceName };
}
