import { expect, test } from 'vitest';
import { photograph } from '../support/browser.js';
import { codeOn, phonesOf, startVenue } from './support.js';

test('two phones join by invite, and one reads the other’s code with its camera', async (context) => {
  const { phone, aimAt, complaints } = await phonesOf(context, await startVenue());
  const [ada, ben] = await Promise.all([phone('ada'), phone('ben')]);
  const code = await codeOn(ada);
  aimAt(code);
  await ben.press('Scan a code');
  await ben.sees('Add as a tie');
  for (const each of [ada, ben]) await each.sees(/You both know .?Grace Lind/);
  await photograph(ben.page, 'phone-met');
  expect(await codeOn(ada)).not.toBe(code);
  expect(complaints).toEqual([]);
});
