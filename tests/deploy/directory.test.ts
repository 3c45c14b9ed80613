// A real OpenLDAP server, the built command and real devices.
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer as createProxy } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { Attribute, BerReader, Change } from 'ldapts';
import { generate } from 'selfsigned';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { lastChange } from '../../server/db/store.js';
import { checkDirectory, directoryOf } from '../../server/directory/settings.js';
import { openWeb, request } from '../../server/sign-in/sources/web.js';
import { BASE, dnOf, employee, PASSWORD, SUFFIX, startSlapd } from '../directory/slapd.js';
import { suspendedIn } from '../directory/stand-ins.js';
import { idsIn, meet } from '../sign-in/support.js';
import { closing, tempDir } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { joinAs } from '../support/clients.js';
import { withCode } from '../support/errors.js';
import { startGroup } from '../support/group.js';
import { needProgram } from '../support/needs.js';

beforeEach((context) => void needProgram(context, 'slapd'));

/** More than the server gives without paging. */
const crowd = () => Array.from({ length: 1200 }, (_, at) => employee(`extra${at}`));
const staff = () => [
  employee('ada'),
  ...crowd(),
  employee('bob', 'ada'),
  employee('cy', 'ada'),
  employee('di', 'bob'),
  employee('eli', 'cy'),
];

const replace = (client, uid, type, value) =>
  client.modify(
    dnOf(uid),
    new Change({ operation: 'replace', modification: new Attribute({ type, values: [value] }) }),
  );

async function read(settings) {
  return directoryOf('ldap').read(checkDirectory({ kind: 'ldap', settings }), openWeb());
}

function commands(dataDir, { password: _, ...settings }) {
  const admin = (...args) => runCli(['admin', ...args, '--data', dataDir]);
  const file = join(tempDir(), 'password');
  writeFileSync(file, `${PASSWORD}\r\n`);
  const set = (more = {}) => {
    const flags = Object.entries({ ...settings, ...more }).flatMap((pair) => [
      '--set',
      pair.join('='),
    ]);
    return admin('directory', 'set', 'ldap', ...flags, '--set-file', `password=${file}`);
  };
  return { admin, set, sync: (...flags) => admin('directory', 'sync', ...flags) };
}

test('a joiner, a mover, a new address and a leaver each reach real devices', async () => {
  const slapd = closing(await startSlapd(staff()));
  const group = await startGroup();
  const { admin, set, sync } = commands(group.dataDir, slapd.settings);
  expect((await set({ everyMinutes: 0 })).code).toBe(0);
  expect(await sync()).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1,205 people and 5 ties'),
  });
  const device = (name) => joinAs(group, `${name}@example.com`);
  const [ada, bob, cy, di, eli] = await Promise.all(['ada', 'bob', 'cy', 'di', 'eli'].map(device));
  expect(await meet(di, cy)).toMatchObject({ length: 2 });
  expect(await meet(eli, cy)).toMatchObject({ length: 1 });

  await slapd.edit(async (client) => {
    const { dn, ...fay } = employee('fay', 'bob');
    await client.add(dn, fay);
    await replace(client, 'di', 'manager', `UID=Cy, ou=People, ${SUFFIX}`);
    await replace(client, 'bob', 'mail', 'robert@example.com');
    await client.modifyDN(dnOf('extra7'), 'uid=moved');
    await client.del(dnOf('eli'));
  });
  expect((await sync()).stdout).toContain('Suspended: eli@example.com');
  expect(await meet(await device('fay'), bob)).toMatchObject({ length: 1 });
  expect(await meet(di, cy)).toMatchObject({ length: 1 });
  expect(await meet(bob, await device('robert'))).toMatchObject({ length: 0 });
  await expect(eli.updateCapabilities()).rejects.toEqual(withCode('suspended'));
  expect(await suspendedIn(group)).toEqual(['eli@example.com']);

  const last = await lastChange(group.store.read);
  expect((await sync()).stdout).toContain('Changes: none');
  expect(await lastChange(group.store.read)).toBe(last);

  await slapd.edit((client) => {
    const { dn, ...newcomer } = employee('bob2', undefined, { mail: 'bob@example.com' });
    delete newcomer.manager;
    return client.add(dn, newcomer);
  });
  await sync();
  expect(await meet(await device('bob'), ada)).toMatchObject({ length: null });
  expect(await meet(bob, ada)).toMatchObject({ length: 1 });

  await slapd.edit((client) => client.del(dnOf('cy')));
  await sync();
  expect((await admin('undo')).code).toBe(0);
  expect(await meet(cy, ada)).toMatchObject({ length: 1 });
});

test('a directory can start a group, and a server then reads it by itself', async () => {
  const slapd = closing(await startSlapd(staff()));
  const dataDir = join(tempDir(), 'new');
  const { admin, set } = commands(dataDir, slapd.settings);
  expect(await set({ url: 'https://example.com' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('ldaps://'),
  });
  expect(existsSync(dataDir)).toBe(false);
  expect((await set()).stderr).toContain('a new one was made');
  const emptied = await admin('directory', 'set', 'ldap', '--set', 'password=');
  expect(emptied).toMatchObject({ code: 1, stderr: expect.stringContaining('password is empty') });
  const group = await startGroup('', { dataDir });
  await vi.waitFor(async () => expect(await idsIn(group)).toHaveLength(1205), { timeout: 60_000 });
});

/** Stands before `url`. Each LDAP message that comes back goes to `pass`, with its operation's tag. */
async function before(url, pass) {
  const server = createServer((near) => {
    const far = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
    near
      .on('error', () => {})
      .on('close', () => far.destroy())
      .pipe(far);
    let rest = Buffer.alloc(0);
    far.on('data', (data) => {
      for (rest = Buffer.concat([rest, data]); ; ) {
        const reader = new BerReader(rest);
        if (reader.readSequence() === null || reader.remain < reader.length) return;
        const message = rest.subarray(0, reader.offset + reader.length);
        rest = rest.subarray(message.length);
        reader.readInt();
        pass(message, reader.peek(), near);
      }
    });
  });
  await once(closing(server).listen(0, '127.0.0.1'), 'listening');
  return `ldap://127.0.0.1:${server.address().port}`;
}

const [ENTRY, END_OF_PAGE] = [0x64, 0x65];

function cutAfterAPage(message, tag, socket) {
  if (socket.writable) socket[tag === END_OF_PAGE ? 'end' : 'write'](message);
}

test('reads on past a page that is empty', async () => {
  const { settings } = closing(await startSlapd(staff()));
  let pages = 0;
  const url = await before(settings.url, (message, tag, socket) => {
    if (tag === END_OF_PAGE) pages++;
    if (tag !== ENTRY || pages > 0) socket.write(message);
  });
  expect(await read({ ...settings, url })).toHaveLength(1205 - 500);
});

test('goes through the proxy, and sends no password in the clear to another computer', async () => {
  const { settings } = closing(await startSlapd([employee('ada')]));
  const asked = [];
  let sent = '';
  const proxy = createProxy().on('connect', ({ url }, near) => {
    asked.push(url);
    const far = connect(new URL(settings.url).port, '127.0.0.1');
    near.write('HTTP/1.1 200 OK\r\n\r\n');
    near.on('data', (data) => {
      sent += data;
    });
    pipeline(near, far, near, () => {});
  });
  await once(closing(proxy).listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('https_proxy', `127.0.0.1:${proxy.address().port}`).stubEnv('no_proxy', 'localhost');
  await expect(read({ ...settings, url: 'ldap://directory.test' })).rejects.toThrow('no StartTLS');
  expect(sent).not.toContain(PASSWORD);
  await expect(request(openWeb(), 'https://provider.test/')).rejects.toEqual(
    withCode('provider-unreachable'),
  );
  expect(asked).toEqual(['directory.test:389', 'provider.test:443']);
});

test('a read that fails, or would suspend too many, exits with 1 and changes nothing', async () => {
  const slapd = closing(await startSlapd(staff()));
  const limited = closing(await startSlapd(staff(), { limits: 'size=1100' }));
  const group = await startGroup();
  const { admin, set, sync } = commands(group.dataDir, { ...slapd.settings, everyMinutes: 0 });
  await set();
  await sync();
  for (const [settings, words] of [
    [{ url: limited.settings.url }, 'size limit'],
    [{ url: await before(slapd.settings.url, cutAfterAPage) }, 'cannot read the directory'],
    [{ filter: '(uid=extra1*)' }, 'over a fifth'],
  ]) {
    await set(settings);
    expect(await sync()).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
    expect((await admin('directory', 'status')).stdout).toContain(words);
    expect([await suspendedIn(group), (await idsIn(group)).length]).toEqual([[], 1205]);
  }
  expect((await sync('--yes')).code).toBe(0);
  expect(await suspendedIn(group)).toHaveLength(1205 - 311);
});

test('says what is wrong with the settings', async () => {
  const { settings } = closing(await startSlapd([employee('ada')]));
  for (const [wrong, words] of [
    [{ password: 'wrong' }, 'refuses the bindDn or the password'],
    [{ password: '' }, 'password is missing'],
    [{ password: '\n' }, 'password is missing'],
    [{ base: `ou=nobody,${SUFFIX}` }, 'no such base'],
    [{ base: 'people' }, 'distinguished name'],
    [{ filter: '(uid=ada' }, 'no LDAP filter'],
    [{ authority: 'ca.pem' }, 'certificate as PEM'],
    [{ startTls: true }, 'offers no StartTLS, so the password was not sent'],
  ]) {
    await expect(read({ ...settings, ...wrong })).rejects.toThrow(words);
  }
});

test('checks the certificate, by LDAPS and by StartTLS, against a private authority', async () => {
  const made = await generate([{ name: 'commonName', value: 'Sample directory' }], {
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const slapd = closing(
    await startSlapd([employee('ada')], { tls: { cert: made.cert, key: made.private } }),
  );
  for (const url of [slapd.ldapsUrl, slapd.settings.url]) {
    const settings = { ...slapd.settings, url, startTls: true };
    await expect(read(settings)).rejects.toThrow(/self.signed certificate/);
    for (const authority of [made.cert, made.cert.replace(/\r?\n/g, '')]) {
      expect(await read({ ...settings, authority })).toHaveLength(1);
    }
    const misnamed = {
      ...settings,
      url: url.replace('127.0.0.1', 'localhost'),
      authority: made.cert,
    };
    await expect(read(misnamed)).rejects.toThrow('does not match');
  }
});

test("reads Active Directory's attributes", async () => {
  const user = (cn, first, more = {}) => ({
    dn: `cn=${cn.replace(',', '\\,')},${BASE}`,
    objectClass: ['user', 'extensibleObject'],
    cn,
    objectCategory: 'person',
    objectGUID: Buffer.from(`${first}2233445566778899aabbccddeeff00`, 'hex'),
    userAccountControl: '512',
    accountExpires: '9223372036854775807',
    ...more,
  });
  const people = [
    user('Müller, Zoë', '01', { userPrincipalName: 'Zoe@example.com' }),
    user('Bob', '02', { manager: `CN=M\\C3\\BCller\\2C Zoë,${BASE}`, accountExpires: '0' }),
    user('Disabled', '03', { userAccountControl: '66050' }),
    user('Expired', '04', { accountExpires: '132000000000000000' }),
    user('Administrator', '05', { isCriticalSystemObject: 'TRUE' }),
    user('Laptop', '06', { objectCategory: 'computer' }),
  ];
  const entries = await read(closing(await startSlapd(people)).settings);
  const key = '44332201-6655-8877-99aa-bbccddeeff00';
  expect(entries).toMatchObject([
    { key, name: 'Müller, Zoë', addresses: ['zoe@example.com'], disabled: false },
    { name: 'Bob', manager: key, disabled: false },
    { name: 'Disabled', disabled: true },
    { name: 'Expired', disabled: true },
  ]);
});
