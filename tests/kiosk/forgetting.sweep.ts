// Searches everything that the real kiosk leaves behind for any trace of its visitors.
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/cleanup.js';
import { joinAs } from '../support/clients.js';
import { idOf, NAMES, startEvent } from './support.js';
import { openKiosk } from './window.js';

function spellingsOf(text) {
  return [Buffer.from(text), Buffer.from(text, 'utf16le')];
}

/** Every name, ID, code and capability of the event, in each form in which it might be stored. */
async function tracesOf(event) {
  const traces = [];
  for (const [who, name] of Object.entries(NAMES)) {
    const code = event.codes[who];
    traces.push(...[name, idOf(who), code, code.replaceAll('-', '')].flatMap(spellingsOf));
    const { bundle } = (await joinAs(event, idOf(who))).membership;
    for (const { start } of bundle.header.epochs) {
      for (const degree of [0, 1]) {
        const { items, size } = bundle.set(start, degree);
        for (let at = 0; at < 16 * size; at += 16) {
          traces.push(items.subarray(at, at + 16), Buffer.from(items.toString('hex', at, at + 16)));
          // In Base64, a value is spelt by where it falls in a group of three bytes.
          for (const from of [at, at + 1, at + 2]) {
            for (const encoding of ['base64', 'base64url']) {
              traces.push(Buffer.from(items.toString(encoding, from, from + 12)));
            }
          }
        }
      }
    }
  }
  return traces;
}

function filesIn(...folders) {
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => [path, readFileSync(path)]);
}

function holding(traces, places) {
  return places
    .filter(([, content]) => traces.some((trace) => Buffer.from(content).includes(trace)))
    .map(([name]) => name);
}

async function whatThePageHolds() {
  return JSON.stringify([
    document.documentElement.outerHTML,
    [location.href, document.title, document.cookie, history.state],
    [{ ...localStorage }, { ...sessionStorage }],
    await indexedDB.databases(),
  ]);
}

test.for(['SIGTERM', 'SIGKILL'])(
  'nothing of a visitor is left after %s',
  async (signal, context) => {
    const event = await startEvent();
    const traces = await tracesOf(event);
    const home = tempDir();
    const folders = ['HOME', 'TMPDIR', 'XDG_CONFIG_HOME', 'XDG_CACHE_HOME', 'XDG_DATA_HOME'];
    const env = Object.fromEntries(folders.map((name) => [name, home]));
    const kiosk = await openKiosk(context, event, { env, args: ['--enable-logging'] });
    const child = kiosk.app.process();
    const log = [];
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => log.push(chunk));
    const inPage = async () =>
      holding(traces, [['page', await kiosk.page.evaluate(whatThePageHolds)]]);

    await kiosk.scan(event.codes.cy);
    await kiosk.press('Stay findable');
    await kiosk.press('1 hour');
    await kiosk.scan(event.codes.ada);
    await kiosk.sees('Checked in at');
    await kiosk.press('The two of us');
    await kiosk.sees('Now scan the other badge');
    await kiosk.scan(event.codes.di);
    await kiosk.press('Propose a tie');
    await kiosk.sees('Not yet confirmed');
    expect(await inPage()).toEqual(['page']);
    await kiosk.press('Done');
    await kiosk.sees('Scan your badge');
    expect(await inPage()).toEqual([]);

    if (signal === 'SIGKILL') {
      await kiosk.scan(event.codes.bob);
      await kiosk.sees('Checked in at');
    }
    child.kill(signal);
    await once(child, 'close');
    const left = [...filesIn(kiosk.profileDir, home), ['log', Buffer.concat(log)]];
    expect(holding(traces, left)).toEqual([]);
    // The same search does find what is meant to be kept, and what a member's own device stores.
    expect(holding(spellingsOf('Main hall'), left)).not.toEqual([]);
    const { profileDir } = await joinAs(event, idOf('ada'));
    const capabilities = traces.filter((trace) => trace.length === 16);
    expect(holding(capabilities, filesIn(profileDir))).not.toEqual([]);
  },
);
