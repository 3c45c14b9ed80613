import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SettingsFile } from '../../device/app/settings.js';
import type { DeviceOptions } from '../../device/device.js';
import { defaultsOf, interfacesOf, readMachineSettings } from './machine-settings.js';

function readOrEmpty(path: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(path, 'utf8')) };
  } catch {
    return {};
  }
}

/**
 * What the user chose in the app and the administrator laid down, for commands that go on the
 * network with the same profile. It writes nothing.
 * @throws {SoPaLError} `bad-settings` or `newer-version`.
 */
export function savedChoices(
  profileDir: string,
): Pick<DeviceOptions, 'showNameWithin' | 'interfaces' | 'excludeInterfaces' | 'relay'> {
  const machine = readMachineSettings();
  const store = readOrEmpty(join(profileDir, 'settings.json'));
  const { values } = new SettingsFile({ store }, defaultsOf(machine));
  return {
    showNameWithin: values.showNameWithin,
    interfaces: interfacesOf(machine),
    excludeInterfaces: values.ignoredInterfaces,
    relay: values.relay ?? undefined,
  };
}
