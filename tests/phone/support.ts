// Phones, as Chromium pages of a phone's size, in a group whose server holds a relay.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { encode } from 'uqr';
import { onTestFinished } from 'vitest';
import { ownRelay } from '../../main/own-relay.js';
import { webInvite } from '../../protocol/invite.js';
import { createInvites } from '../../server/group/invites.js';
import { QUIET } from '../support/browser.js';
import { tempDir } from '../support/cleanup.js';
import { startGroup } from '../support/group.js';
import { needChromium } from '../support/needs.js';

const PHONE = { viewport: { width: 360, height: 640 }, isMobile: true, hasTouch: true };
const NAMES = { ada: 'Ada Okafor', grace: 'Grace Lind', ben: 'Ben Patel', cy: 'Cy Moreau' };

/** By default, four in a row: Ada, Grace, Ben and Cy. */
export function startVenue(ties = 'ada-grace grace-ben ben-cy', options = {}) {
  return startGroup(ties, { names: NAMES, relay: ownRelay, ...options });
}

export async function inviteOf(group, id) {
  return webInvite((await createInvites(group.store, [id]))[0]);
}

/** One frame of film that shows `text` as a QR code. */
function filmOf(text) {
  const [width, height, dot] = [640, 480, 6];
  const { data } = encode(text);
  const grey = Buffer.alloc(width * height).map((_, at) => {
    const [x, y] = [(at % width) - 180, Math.floor(at / width) - 90];
    return data[Math.floor(y / dot)]?.[Math.floor(x / dot)] ? 20 : 230;
  });
  const head = `YUV4MPEG2 W${width} H${height} F30:1 Ip A1:1 C420jpeg\nFRAME\n`;
  return Buffer.concat([Buffer.from(head), grey, Buffer.alloc((width * height) / 2, 128)]);
}

/** A Chromium that trusts the group's certificate, and whose camera sees the file `film`. */
function launchPhones(executablePath, pin, film) {
  const args = [
    ...QUIET,
    `--ignore-certificate-errors-spki-list=${Buffer.from(pin, 'base64url').toString('base64')}`,
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-video-capture=${film}`,
  ];
  return chromium.launch({ executablePath, args });
}

/** The ids of this browser's own processes. */
async function processesOf(browser) {
  const cdp = await browser.newBrowserCDPSession();
  return (await cdp.send('SystemInfo.getProcessInfo')).processInfo;
}

/** Stops a browser's pages and its network. Returns the way to let them go on. */
async function freeze(browser) {
  const own = (await processesOf(browser)).filter(({ type }) => type !== 'browser');
  const signal = (name) => {
    for (const { id } of own) process.kill(id, name);
  };
  signal('SIGSTOP');
  return () => signal('SIGCONT');
}

/** What a user does on a page. */
export function handsOn(page) {
  page.setDefaultTimeout(60_000);
  const explain = async (error) => {
    throw new Error(`${error.message}\nThe page says: ${await page.innerText('body')}`);
  };
  return {
    page,
    press: (name) => page.getByRole('button', { name }).first().click().catch(explain),
    sees: (text) => page.getByText(text).locator('visible=true').first().waitFor().catch(explain),
    tab: (name) => page.getByRole('navigation').getByRole('button', { name }).click(),
  };
}

export async function joinBy(phone, invite) {
  await phone.page.goto(invite);
  await phone.press(/^Join/);
  await phone.press(/^Continue/);
  await phone.page.getByRole('navigation').waitFor();
}

export async function enter(phone, link) {
  await phone.page.goto(link);
  await phone.press(/^Join/);
}

/** The link in the code that a phone or a window shows, as its copy button has it. */
export async function codeOn({ page, tab, press }) {
  await tab('My code');
  await page.evaluate(() => {
    navigator.clipboard.writeText = async (text) => void Object.assign(window, { copied: text });
  });
  await press('Copy the link');
  return page.evaluate(() => window.copied);
}

/** `phone()` is a new one, `phone(id)` one that has joined. `complaints` are the pages' errors. */
export async function phonesOf(context, group) {
  const film = join(tempDir(), 'film.y4m');
  const aimAt = (text) => writeFileSync(film, filmOf(text));
  aimAt('nothing yet');
  const browser = await launchPhones(needChromium(context), group.address.pin, film);
  onTestFinished(() => browser.close());
  const complaints = [];
  async function phone(id) {
    const own = await browser.newContext({ ...PHONE, permissions: ['camera'] });
    own.on('weberror', (event) => complaints.push(event.error().message));
    own.on(
      'console',
      (line) => /Content Security/.test(line.text()) && complaints.push(line.text()),
    );
    const made = {
      ...handsOn(await own.newPage()),
      context: own,
      freeze: () => freeze(browser),
      newTab: async () => handsOn(await own.newPage()),
    };
    if (id) await joinBy(made, await inviteOf(group, id));
    return made;
  }
  return { phone, aimAt, complaints };
}
