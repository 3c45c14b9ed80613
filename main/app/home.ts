import { existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { PROFILE_FILE } from '../../client/node/folder-storage.js';
import { type JsonStore, SettingsFile } from '../../device/app/settings.js';
import type { NetworkSettings } from '../../device/neighbourhood.js';
import { wrapError } from '../../protocol/errors.js';
import { renamePatiently } from '../../system/files.js';
import { checkInterfaceNames, keepsToLoopback } from '../network/interfaces.js';
import { HostedGroup } from './hosted-group.js';
import {
  defaultsOf,
  interfacesOf,
  type MachineSettings,
  readMachineSettings,
} from './machine-settings.js';
import type { Platform } from './platform.js';

const PERSONAL_FILES = [PROFILE_FILE, 'history.json'];

export interface HomeOptions {
  profileDir: string;
  platform: Platform;
  /** As given on the command line. */
  network?: NetworkSettings;
}

/** A profile's folder on this computer, and the settings that hold there. */
export class Home {
  readonly machine: MachineSettings;
  readonly settings: SettingsFile;
  /** What holds for this run, whatever the user's settings add. */
  readonly network: NetworkSettings;

  /** @throws {SoPaLError} `bad-settings`, `unknown-interface`, `newer-version` or `cannot-write`. */
  constructor(private readonly options: HomeOptions) {
    this.machine = readMachineSettings();
    const interfaces = options.network?.interfaces ?? interfacesOf(this.machine);
    this.network = { ...options.network, interfaces };
    checkInterfaceNames(this.network);
    this.settings = new SettingsFile(this.open('settings'), defaultsOf(this.machine));
  }

  open(name: 'settings' | 'history'): JsonStore {
    const { profileDir, platform } = this.options;
    try {
      mkdirSync(profileDir, { recursive: true, mode: 0o700 });
      return platform.openStore(profileDir, name);
    } catch (error) {
      throw wrapError('cannot-write', `cannot use the folder ${profileDir}`, error);
    }
  }

  /** The group that is, or would be, hosted here. Its server is not yet started. */
  hostedGroup(): HostedGroup {
    const { profileDir, platform } = this.options;
    const host = keepsToLoopback(this.network) ? '127.0.0.1' : '::';
    const place = { dataDir: join(profileDir, 'group'), host };
    return new HostedGroup(platform.launchServer, place, this.settings.values.hostPort);
  }

  /** Moves the profile and its history to a folder of their own, from which they can be put back. */
  async setAside(): Promise<void> {
    const { profileDir } = this.options;
    const names = PERSONAL_FILES.filter((name) => existsSync(join(profileDir, name)));
    if (names.length === 0) return;
    try {
      const aside = mkdtempSync(
        join(profileDir, `earlier-${new Date().toISOString().slice(0, 10)}-`),
      );
      for (const name of names) await renamePatiently(join(profileDir, name), join(aside, name));
    } catch (error) {
      throw wrapError('cannot-write', `cannot move the profile in ${profileDir}`, error);
    }
  }
}
