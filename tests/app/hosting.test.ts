import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { serveInProcess } from '../../main/app/supervisor.js';
import { openGroup } from '../../server/open.js';
import { closing } from '../support/cleanup.js';
import { addTies } from '../support/group.js';
import { patiently, restart, startApp } from './support.js';

async function host(platform = {}) {
  const app = await startApp(undefined, platform);
  await app.act('host', { group: 'Studio', name: 'Ada', email: 'Ada@Example.org' });
  await app.act('answerNameQuestion', { showNameWithin: 2 });
  return app;
}

async function guestOf(app, name, tied) {
  const guest = await startApp();
  await guest.act('join', { invite: await app.act('invite', { name, email: '', tied }) });
  await guest.act('answerNameQuestion', { showNameWithin: 2 });
  return guest;
}

test('a host invites people, tied or not, and never lets a namesake in as a member', async () => {
  const ada = await host();
  expect(ada.member()).toMatchObject({ group: 'Studio', hosting: { status: 'running' } });
  const bob = await guestOf(ada, 'Bob', true);
  await guestOf(ada, 'Cy', false);
  await ada.find({ name: 'Bob', length: 1 });
  await ada.find({ name: null, length: null });
  expect((await bob.act('account')).ties).toMatchObject([{ id: 'ada@example.org' }]);

  const invite = (name, email) => ada.act('invite', { name, email, tied: false });
  await expect(invite(' Bob ', '')).rejects.toThrow('has joined already');
  await expect(invite('Bob', 'not an address')).rejects.toThrow('not an e-mail address');
  await expect(invite(' ', '')).rejects.toThrow('cannot be blank');
  await expect(bob.act('openConsole')).rejects.toMatchObject({ code: 'not-hosting' });
  expect(await ada.act('openConsole')).toMatch(/^https:\/\/127\.0\.0\.1:\d+\//);
});

test('a hosted group fits its longest length to its ties', async () => {
  const ada = await host();
  const store = closing(await openGroup({ dataDir: join(ada.profileDir, 'group') }));
  await addTies(store, 'a-b b-c c-d d-e e-f f-g g-h h-i i-j j-k');
  await vi.waitFor(
    async () => {
      await ada.act('sync');
      expect(ada.member().maxLength).toBe(10);
    },
    { ...patiently, interval: 500 },
  );
  await ada.act('changeSettings', { showNameWithin: 10 });
  await ada.act('share', {
    secret: { kind: 'note', title: 'Door', text: '1' },
    within: 10,
    minutes: 1,
  });
  expect(ada.member().shares).toMatchObject([{ within: 10 }]);
});

test('the server comes back on its port after it dies, and once the port is free again', async () => {
  let die;
  const launchServer = async (place, onDeath) => {
    const server = await serveInProcess(place);
    die = () => server.close().then(onDeath);
    return server;
  };
  let ada = await host({ launchServer });
  const bob = await guestOf(ada, 'Bob', true);
  const status = () => ada.member().hosting.status;
  await die();
  expect(status()).toBe('restarting');
  await expect.poll(status, patiently).toBe('running');
  await bob.act('sync');

  const { port } = ada.life.hosted.server.place;
  await ada.close();
  const squatter = closing(createServer((socket) => socket.destroy()).listen(port, '127.0.0.1'));
  await once(squatter, 'listening');
  ada = await restart(ada);
  expect(ada.member().hosting).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining('port is in use'),
  });
  await ada.find({ name: 'Bob', length: 1 });
  squatter.close();
  await expect.poll(status, patiently).toBe('running');
  await bob.act('sync');
});

test('a host who leaves stops hosting, and hosting again brings the same group back', async () => {
  const ada = await host();
  const bob = await guestOf(ada, 'Bob', true);
  await ada.act('leave');
  expect(ada.state().member).toBeNull();
  await expect(bob.act('sync')).rejects.toMatchObject({ code: 'server-unreachable' });
  await ada.act('host', { group: 'Studio', name: 'Dee', email: '' });
  await bob.act('sync');
});
