import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GroupSecret } from '../../protocol/capabilities.js';
import { DEFAULT_SCHEDULE } from '../../protocol/epochs.js';
import { makeKeyFile, relayPublicKey } from '../../protocol/relay-keys.js';
import { readKeyFile, servedKeys } from '../../relay/key-file.js';
import { tempDir } from '../support/cleanup.js';
import { saved } from '../support/files.js';

const DAY = 86_400_000;

test("a key file admits each epoch's members until that epoch ends", () => {
  const secret = new GroupSecret(randomBytes(32));
  const path = saved(
    JSON.stringify(makeKeyFile(secret, DEFAULT_SCHEDULE, 100.5 * DAY, 102.5 * DAY)),
  );
  let now = 100.5 * DAY;
  const { serves, until } = servedKeys(readKeyFile(path).keys, () => now);
  const served = () =>
    [99, 100, 101, 102, 103, 104].filter((day) =>
      serves(relayPublicKey(secret.groupKey(day * 86_400))),
    );
  expect([served(), until]).toEqual([[100, 101, 102, 103], 104 * DAY]);
  now = 102 * DAY;
  expect(served()).toEqual([102, 103]);
});

test('a missing file and a wrong one are each named', () => {
  expect(() => readKeyFile(join(tempDir(), 'none'))).toThrow(/none: there is no such file/);
  expect(() => readKeyFile(saved('{}', 'keys.json'))).toThrow(
    /keys.json is not what admin relay-keys writes/,
  );
});

test('a key file is read as a shell on Windows saves it', () => {
  const file = makeKeyFile(new GroupSecret(randomBytes(32)), DEFAULT_SCHEDULE, DAY, DAY);
  for (const encoding of ['utf8', 'utf16le']) {
    expect(readKeyFile(saved(Buffer.from(`\ufeff${JSON.stringify(file)}\r\n`, encoding)))).toEqual(
      file,
    );
  }
});
