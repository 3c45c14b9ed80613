import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SettingsFile } from '../../device/app/settings.js';
import { readMachineSettings } from '../../main/app/machine-settings.js';
import { tempDir } from '../support/cleanup.js';

test('only the choices that were made are stored, over the defaults of the machine', () => {
  const file = { store: {} };
  const settings = new SettingsFile(file, { showNameWithin: 1 });
  expect(settings.values).toMatchObject({ showNameWithin: 1, theme: 'system', relay: null });
  settings.change({ theme: 'dark' });
  expect(file.store).toEqual({ version: 1, theme: 'dark' });
  settings.change({ showNameWithin: 3 });
  expect(new SettingsFile(file, { showNameWithin: 1 }).values.showNameWithin).toBe(3);
});

test('a damaged value costs only itself, and a newer file is refused', () => {
  const { values } = new SettingsFile({ store: { theme: 'plaid', paused: true } });
  expect(values).toMatchObject({ theme: 'system', paused: true });
  expect(() => new SettingsFile({ store: { version: 2 } })).toThrow('newer version');
});

function machineFile(content) {
  const path = join(tempDir(), 'settings.json');
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

test("the machine's file is read as Windows tools save it, and may be absent", () => {
  const laidDown = { server: 'https://pal.example.org', interfaces: ['eth0'], showNameWithin: 1 };
  for (const encoding of ['utf8', 'utf16le']) {
    const bytes = Buffer.from(`\ufeff${JSON.stringify(laidDown)}\r\n`, encoding);
    expect(readMachineSettings(machineFile(bytes))).toEqual(laidDown);
  }
  expect(readMachineSettings(machineFile())).toEqual({});
});

test.each([
  ['{"interface": ["eth0"]}', /settings.json: .*"interface"/],
  ['{"kiosk": "yes"}', /settings.json: kiosk: /],
  ['{"server": "pal"}', /server: it should start with https/],
  ['{', /cannot read .*settings.json/],
])("a mistake in the machine's file is named: %s", (content, message) => {
  expect(() => readMachineSettings(machineFile(content))).toThrow(message);
});
