// The second engine. Playwright drives only its own build of Firefox, so this speaks WebDriver BiDi.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { tempDir } from '../support/cleanup.js';
import { eventually } from '../support/devices.js';
import { needProgram } from '../support/needs.js';
import { codeOn, inviteOf, phonesOf, startVenue } from './support.js';

async function startFirefox(context) {
  const binary = needProgram(context, 'firefox-esr', 'firefox');
  const HOME = tempDir();
  const args = ['--headless', '--no-remote', '--profile', HOME, '--remote-debugging-port', '0'];
  const child = spawn(binary, args, {
    env: { ...process.env, HOME },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = once(child, 'exit');
  onTestFinished(() => child.kill() && ended);
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
  });
  const socket = new WebSocket(
    `${await eventually(() => /ws:\/\/\S+(?=\n)/.exec(said)[0])}/session`,
  );
  await once(socket, 'open');

  const waiting = [];
  socket.on('message', (text) => {
    const answer = JSON.parse(text);
    waiting[answer.id]?.(answer);
  });
  async function send(method, params) {
    socket.send(JSON.stringify({ id: waiting.length, method, params }));
    const { error, message, result } = await new Promise((resolve) => waiting.push(resolve));
    if (error) throw new Error(message);
    return result;
  }

  await send('session.new', { capabilities: { alwaysMatch: { acceptInsecureCerts: true } } });
  const tab = await send('browsingContext.create', { type: 'tab' });
  await send('browsingContext.setViewport', { ...tab, viewport: { width: 360, height: 640 } });
  async function evaluate(expression) {
    const ran = await send('script.evaluate', { expression, target: tab, awaitPromise: true });
    if (ran.exceptionDetails) throw new Error(ran.exceptionDetails.text);
    return ran.result.value;
  }
  return {
    open: (url) => send('browsingContext.navigate', { ...tab, url, wait: 'complete' }),
    sees: (words) =>
      eventually(async () => expect(await evaluate('document.body.innerText')).toMatch(words)),
    press: (words) =>
      eventually(() =>
        evaluate(
          `[...document.querySelectorAll('button')].find((it) => it.innerText.startsWith('${words}')).click()`,
        ),
      ),
  };
}

test('Firefox joins, meets a Chromium phone by its code, and keeps its profile', {
  timeout: 240_000,
}, async (context) => {
  const group = await startVenue();
  const ben = await startFirefox(context);
  await ben.open(await inviteOf(group, 'ben'));
  await ben.press('Join');
  await ben.press('Continue');
  await ben.sees('Scan a code to begin');

  const ada = await (await phonesOf(context, group)).phone('ada');
  await ben.open('about:blank');
  await ben.open(await codeOn(ada));
  await ben.press('Continue');
  for (const each of [ada, ben]) await each.sees(/You both know .?Grace Lind/);
  await ben.press('Wave');
  await ada.sees('They waved');
});
