// The console's screen for phones. With SCREENSHOTS set to a folder, it saves each state there.
import { execFileSync } from 'node:child_process';
import jsQR from 'jsqr';
import { expect, test, vi } from 'vitest';
import { ownRelay } from '../../main/own-relay.js';
import { makeCertificate } from '../deploy/certificates.js';
import { axeFindings, photograph } from '../support/browser.js';
import { runCli } from '../support/cli.js';
import { consoleCalls, goTo, openConsole } from '../support/console.js';
import { argumentsFor } from '../support/database.js';
import { saved } from '../support/files.js';
import { startGroup } from '../support/group.js';
import { needProgram } from '../support/needs.js';
import { refusal, startMailServer } from './mail-server.js';

vi.setConfig({ testTimeout: 300_000 });

const LONG =
  'The long table by the windows on the second floor, behind the <b>stairs</b> & lift'.slice(0, 80);

async function visit(context, group) {
  const page = await openConsole(context, group, { reducedMotion: 'reduce' });
  const press = (name) => page.getByRole('button', { name, exact: true }).last().click();
  const look = async (name, text) => {
    await page.getByText(text).first().waitFor();
    for (const [colorScheme, width] of [
      ['dark', 800],
      ['light', 1280],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 1200 });
      expect.soft(await axeFindings(page), `${name}, ${colorScheme}`).toEqual([]);
      await photograph(page, `console-phones-${name}-${colorScheme}`);
    }
  };
  return { page, press, look };
}

test('an organiser is told what is missing, sets up mail, and sends the invites', async (context) => {
  const tls = await makeCertificate(5);
  const group = await startGroup('ada@example.com-bob@example.com E7', {
    tls,
    pin: { certificate: tls.cert },
  });
  const mail = await startMailServer();
  mail.onRecipient = (to) => (to.startsWith('bob') ? refusal(550, 'No such user') : undefined);
  const { page, press, look } = await visit(context, group);
  await look('overview', 'The certificate expires on');
  await press('Set up phones');
  await page.getByText('Phones will find nobody').waitFor();
  await page.getByLabel('Mail server').fill(mail.url);
  await look('empty', 'This connection is not private');

  await page.getByLabel('Sender').fill('Sample Summit <hello@example.org>');
  await press('Check and save');
  await press('Send everyone’s invites');
  await press('Send the invites');
  await look('mailed', 'Refused: 550 No such user');
  mail.onRecipient = () => {};
  await press('Send again');
  await expect
    .poll(mail.recipients, { timeout: 30_000 })
    .toEqual(['ada@example.com', 'bob@example.com']);
});

test("each printed poster scans as its place's link", async (context) => {
  const [pdfinfo, pdftoppm] = ['pdfinfo', 'pdftoppm'].map((name) => needProgram(context, name));
  const exposure = { publicUrl: 'https://pal.example.org', pin: 'none' };
  const group = await startGroup('ada', { ...exposure, relay: ownRelay });
  const linkOf = async (name) =>
    (await runCli(['admin', 'place', name, ...argumentsFor(group)])).stdout;
  const first = await linkOf('Coffee bar');
  const { page, press, look } = await visit(context, group);
  await goTo(page, 'Phones');
  await page.getByLabel('Name of a new place').fill(LONG);
  await press('Add the place');
  await look('places', LONG);
  await press('All posters');
  await look('posters', 'Point your camera');

  const file = saved(await page.pdf({ preferCSSPageSize: true }), 'posters.pdf');
  expect(String(execFileSync(pdfinfo, [file]))).toMatch(/Pages: +2\n/);
  const [width, height] = [420, 594];
  const scanned = [1, 2].map((at) => {
    const args = `-gray -scale-to-x ${width} -scale-to-y ${height} -f ${at} -l ${at}`.split(' ');
    const grey = execFileSync(pdftoppm, [...args, file]).subarray(-width * height);
    const colours = new Uint8ClampedArray(4 * grey.length).map((_, i) => grey[i >> 2]);
    return `${jsQR(colours, width, height)?.data}\n`;
  });
  expect(scanned).toEqual([first, await linkOf(LONG)]);
});

test('behind a proxy that phones trust, the console says so and gives https invites', async () => {
  const group = await startGroup('ada', { publicUrl: 'https://pal.example.org', plainHttp: true });
  const call = await consoleCalls(group);
  expect((await call('phones')).trust).toBe('trusted');
  expect(await call('invite', { id: 'ada' })).toMatch(/^https:\/\/pal\.example\.org\/app\/#token=/);
});
