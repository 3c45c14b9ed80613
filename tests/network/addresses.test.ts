import { expect, test } from 'vitest';
import { isLoopback, plainAddress } from '../../protocol/addresses.js';
import { newGroup, startLoner } from './members.js';

test.each([
  [
    '127.0.0.1',
    '::ffff:127.0.0.1 [::FFFF:7f00:1] 0:0:0:0:0:ffff:7f00:0001 127.1 0x7f.1 2130706433 127.0.0.1.',
  ],
  ['::1', '[::1] 0:0:0:0:0:0:0:1 ::0001 ::0.0.0.1'],
  ['::', '[::] 0::0'],
  ['localhost', 'LocalHost localhost.'],
  ['2001:db8::a', '2001:0DB8:0:0:0:0:0:A'],
  ['fe80::1%Eth0', 'FE80:0::1%Eth0 [fe80::1%Eth0]'],
])('every spelling of %s is read as that', (plain, spellings) => {
  for (const spelling of spellings.split(' ')) expect(plainAddress(spelling)).toBe(plain);
});

test('what only looks like loopback is not', () => {
  const others = [
    '127.0.0.1.example.org',
    'localhost.example.org',
    '::ffff:10.0.0.1',
    '::10',
    '127.0.0.256',
    '',
  ];
  expect(others.filter(isLoopback)).toEqual([]);
});

test('a device that keeps to loopback calls it in any spelling', async () => {
  const group = newGroup();
  const [a, b] = [await startLoner(group), await startLoner(group)];
  for (const host of [
    '[::ffff:127.0.0.1]',
    '[::FFFF:7F00:1]',
    '127.1',
    'LOCALHOST',
    'localhost.',
  ]) {
    expect(await a.network.connect(`${host}:${b.network.port}`)).toBe('member');
  }
  for (const host of ['[::ffff:127.0.0.1]', '[0:0:0:0:0:0:0:1]', 'localhost.']) {
    a.network.setRelay({ url: `ws://${host}:${b.network.port}` });
  }
});
