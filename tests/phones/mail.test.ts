import { pino } from 'pino';
import { expect, test } from 'vitest';
import { mailInvites, setMail } from '../../server/console/phones.js';
import { findPerson } from '../../server/group/people.js';
import { BY_OPERATOR, suspend } from '../../server/group/suspension.js';
import { deliver } from '../../server/phones/mail/deliver.js';
import { mailStatus, moveMailings } from '../../server/phones/mail/outbox.js';
import { dump } from '../support/database.js';
import { startGroup } from '../support/group.js';
import { enrol, redeem, send } from '../support/http.js';
import { refusal, startMailServer } from './mail-server.js';

const by = { via: 'command', name: 'root' };
const from = 'Summit, Inc. <hello@example.org>';
const at = (names) => names.split(' ').map((name) => `${name}@example.com`);
const patiently = { timeout: 30_000 };

async function office(names, options = {}) {
  const group = await startGroup(at(names).join(' '), options);
  const mail = await startMailServer();
  const { store } = group;
  await setMail(store, by, { url: mail.url, from, user: 'pal', password: 'sesame' });
  const numberOf = async (name) => (await findPerson(store.read, at(name)[0])).no;
  return {
    group,
    store,
    mail,
    numberOf,
    sendAll: (who = {}) => mailInvites(store, by, who).then(() => deliver(store)),
    ask: (email) => send(group, 'POST /v1/invites/mail', { body: { email } }),
    async shutOut(suspended, unlisted) {
      const [one, person] = [await numberOf(suspended), await numberOf(unlisted)];
      await store.write(async (writer) => {
        await suspend(writer, [one], BY_OPERATOR);
        await writer.db.insertInto('unlisted').values({ person }).execute();
      });
    },
  };
}

test('everyone on the roster who has not joined gets one working invite, from any number of senders', async () => {
  const names = { 'ada@example.com': 'Åda\r\nBcc: spy@example.com' };
  const { group, store, mail, shutOut, sendAll } = await office('ada bob cy di eve fay', { names });
  await enrol(group, 'cy@example.com');
  await mailInvites(store, by, {});
  await shutOut('di', 'eve');
  await Promise.all([deliver(store), deliver(store), sendAll()]);
  expect(await sendAll()).toBe(0);
  expect(mail.recipients()).toEqual(at('ada bob fay'));

  const { head, text, source, user } = mail.letters.find(({ to }) => to.startsWith('ada'));
  expect([user, head.includes('spy')]).toEqual(['pal', false]);
  expect(head).toContain('From: "Summit, Inc." <hello@example.org>');
  expect(text).toMatch(new RegExp(`Hello Åda[^]*\\n${group.url}/app/#`));
  expect((await redeem(group, source)).status).toBe(201);
  expect(await dump(group)).not.toContain('sesame');
  await expect(sendAll({ ids: at('di') })).rejects.toMatchObject({ code: 'suspended' });
  await expect(sendAll({ ids: at('eve') })).rejects.toThrow('no address');
});

test('what was refused is tried again, and what may have arrived only when asked', async () => {
  const { store, mail, sendAll, numberOf } = await office('ada bob cy di eve fay');
  mail.onRecipient = (to) => ({ b: refusal(550, 'No such user'), c: refusal(451, 'Later') })[to[0]];
  mail.onLetter = ({ to }) => ({ e: 'cut', f: refusal(421, 'Going down') })[to[0]];
  await expect(sendAll()).rejects.toThrow('421 Going down');
  expect(await mailStatus(store)).toMatchObject({ sent: 2, refused: 1, unsure: 1, waiting: 2 });
  expect(await store.read.selectFrom('invites').selectAll().execute()).toHaveLength(3);

  mail.onRecipient = mail.onLetter = () => {};
  await sendAll();
  expect(mail.recipients()).toEqual(at('ada bob cy di eve fay'));
  await sendAll({ ids: at('eve'), again: true });
  expect(await mailStatus(store)).toMatchObject({ sent: 6, problems: [] });

  const [ada, bob] = [await numberOf('ada'), await numberOf('bob')];
  await store.write(async (writer) => {
    await writer.db.deleteFrom('mailings').where('person', '=', bob).execute();
    await moveMailings(writer, ada, bob);
  });
  expect(await sendAll({ ids: at('bob') })).toBe(0);
});

test('asking for a link is answered alike for anyone, and only the roster is written to', async () => {
  const { group, mail, ask, shutOut } = await office('ada bob cy');
  await shutOut('bob', 'cy');
  const answers = [];
  for (const email of [...at('bob cy nobody'), ' ADA@example.com ']) {
    const replies = [await ask(email), await ask(email), await ask(email), await ask(email)];
    answers.push(
      replies.map(({ status, json, headers }) => [status, json, { ...headers, date: 0 }]),
    );
  }
  expect(answers[0].map(([status]) => status)).toEqual([202, 202, 202, 429]);
  for (const answer of answers) expect(answer).toEqual(answers[0]);
  await expect.poll(() => [...new Set(mail.recipients())], patiently).toEqual(at('ada'));
  expect((await redeem(group, mail.letters[0].text)).status).toBe(201);
  expect((await ask('ada')).status).toBe(400);
});

test('a server resumes once the mail server is back, and logs no address meanwhile', async () => {
  const lines = [];
  const log = pino({ base: null }, { write: (line) => lines.push(line) });
  const { group, mail, ask } = await office('ada', { log });
  await mail.close();
  await ask('ada@example.com');
  await expect.poll(() => lines.join(), patiently).toContain('invites are waiting');
  const again = await startMailServer({ port: mail.port });
  group.context.postman.wake();
  await expect.poll(again.recipients, patiently).toEqual(at('ada'));
  await expect.poll(() => group.context.health.alerts, patiently).toEqual({});
  expect(lines.join()).not.toContain('ada@');
});

test('a mail server is stored only if it works, and a password goes to no other', async () => {
  const group = await startGroup();
  const [mail, other] = [await startMailServer(), await startMailServer()];
  const set = (input) => setMail(group.store, by, { url: mail.url, from, ...input });
  for (const [input, reason] of [
    [{ user: 'pal', password: 'wrong' }, '535 Wrong password'],
    [{ url: 'https://mail.example.org' }, 'must be like smtp://'],
    [{ url: 'smtp://pal:sesame@mail.example.org' }, 'apart from'],
    [{ from: 'Summit' }, 'the sender must be'],
  ]) {
    await expect(set(input)).rejects.toThrow(reason);
  }
  const available = async () => (await send(group, 'GET /v1/invites/mail')).json.available;
  expect(await available()).toBe(false);
  await set({ user: 'pal', password: 'sesame' });
  await set({ user: 'pal' });
  await expect(set({ user: 'pal', url: other.url })).rejects.toThrow('go together');
  expect(await available()).toBe(true);
});
