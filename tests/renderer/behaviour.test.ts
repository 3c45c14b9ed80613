import jsQR from 'jsqr';
import { expect, test } from 'vitest';
import { serveView } from '../../main/view/view-server.js';
import { newPage } from '../support/browser.js';
import { closing } from '../support/cleanup.js';
import { crowd, messages, peer, sampleState, sampleSurface } from './samples.js';
import { ODD, SCENES, stage } from './scenes.js';

const patiently = { timeout: 20_000 };

async function show(context, state = sampleState(), options = {}) {
  const surface = sampleSurface(state);
  const page = await newPage(context, options);
  const view = closing(await serveView(surface));
  await page.goto(view.url);
  await page.getByRole('heading', { level: 1 }).waitFor();
  return { page, surface, view };
}

const focused = (page) =>
  page.evaluate(() => {
    const element = document.querySelector(':focus:not(div)');
    return element?.ariaLabel ?? element?.textContent ?? '';
  });

async function tabTo(page, words) {
  for (let presses = 0; presses < 40; presses++) {
    await page.keyboard.press('Tab');
    if ((await focused(page)).includes(words)) return;
  }
  throw new Error(`the keyboard never reached "${words}"`);
}

test('the keyboard alone finds someone, waves, writes, and comes back to their row', async (context) => {
  const { page, surface } = await show(context, sampleState({ peers: [...crowd(2), peer(2, 2)] }));
  await tabTo(page, 'Pause');
  await page.keyboard.press('Tab');
  await page.keyboard.type('chloe');
  await expect
    .poll(() => page.locator('.name').allInnerTexts(), patiently)
    .toEqual(['Chloé Weber']);
  await tabTo(page, 'Chloé');
  await page.keyboard.press('Enter');
  await expect.poll(() => focused(page), patiently).toBe('Chloé Weber');
  await tabTo(page, 'Add as a tie');
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Enter');

  await tabTo(page, 'Add as a tie');
  await page.keyboard.press('Space');
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Escape');
  await expect.poll(() => focused(page), patiently).toBe('Add as a tie');

  await tabTo(page, 'Message');
  await page.keyboard.type('Hello\n');
  await expect
    .poll(() => surface.calls, patiently)
    .toEqual([
      ['wave', { peer: 'peer-2' }],
      ['say', { peer: 'peer-2', text: 'Hello' }],
    ]);
  await page.keyboard.press('Escape');
  await expect.poll(() => focused(page), patiently).toContain('You both know');
  await tabTo(page, 'Privacy');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Privacy' }).waitFor();
});

test('people stay put on the radar while others come and go, and behind another screen', async (context) => {
  const { page, surface } = await show(context);
  const place = () => page.locator('.marker', { hasText: 'Ben Patel' }).getAttribute('transform');
  const before = await place();
  await page.getByRole('button', { name: 'Settings' }).click();
  surface.set(sampleState({ peers: crowd(60).slice(1).reverse() }));
  await page.getByRole('button', { name: 'Nearby' }).click();
  await page.getByText('59 people').waitFor();
  expect(await place()).toBe(before);
});

test('a list of 2,000 is drawn as it is scrolled, and searched whole', async (context) => {
  const peers = [...crowd(1999), peer(1999, 4, { name: 'Wen Zhao' })];
  const { page } = await show(context, sampleState({ peers }));
  const rows = () => page.locator('.person-row').count();
  await page.getByText('2,000 people').waitFor();
  expect(await rows()).toBe(100);
  await page.getByRole('button', { name: 'Show more' }).scrollIntoViewIfNeeded();
  await expect.poll(rows, patiently).toBe(200);
  await page.getByLabel('Search').fill('zhao');
  await expect.poll(() => page.locator('.name').allInnerTexts(), patiently).toEqual(['Wen Zhao']);
});

test('a message is announced, and can still be read after its writer has left', async (context) => {
  const { page, surface } = await show(context);
  const message = { ...messages[1], at: Date.now() + 1000 };
  surface.set(sampleState({ peers: [peer(1, 2, { messages: [message], unread: 1 })] }));
  await page.getByText('Ben Patel wrote to you').waitFor();
  await page.getByRole('button', { name: 'Open' }).click();
  await expect.poll(() => surface.calls, patiently).toEqual([['markRead', { peer: 'peer-1' }]]);
  surface.set(sampleState({ peers: [] }));
  await page.getByText('no longer nearby').waitFor();
  expect(await page.getByRole('log').innerText()).toContain(message.text);
});

test('odd names and messages are only ever text', async (context) => {
  const { page, surface } = await show(context);
  await stage(page, surface, SCENES['odd-person']);
  expect(await page.locator('main img').count()).toBe(0);
  expect(await page.textContent('.bubble bdi')).toBe(ODD.replace('\u202e', ''));
  expect(await page.textContent('body')).not.toContain('\u202e');
});

test('a QR reader gets the standard Wi-Fi text from the code on screen', async (context) => {
  const { page, surface } = await show(context, undefined, { colorScheme: 'dark' });
  await stage(page, surface, SCENES.wifi);
  const png = await page.getByRole('img', { name: 'QR code' }).screenshot();
  const pixels = await page.evaluate(async (base64) => {
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${base64}` });
    await image.decode();
    const canvas = new OffscreenCanvas(200, 200).getContext('2d');
    canvas.drawImage(image, 0, 0);
    return [...canvas.getImageData(0, 0, 200, 200).data];
  }, png.toString('base64'));
  expect(jsQR(Uint8ClampedArray.from(pixels), 200, 200).data).toBe(
    String.raw`WIFI:T:WPA;S:Harbour\; Guest;P:tide\:pool\\42;;`,
  );
});

test('nothing moves for someone who asks for reduced motion', async (context) => {
  const { page } = await show(context, sampleState({ peers: [] }));
  const moving = () => page.evaluate(() => document.getAnimations().length);
  expect(await moving()).toBe(1);
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await expect.poll(moving, patiently).toBe(0);
});

test('the page says so when the command behind it has ended', async (context) => {
  const { page, view } = await show(context);
  await view.close();
  await page.getByText('Social PaL has stopped').waitFor();
});
