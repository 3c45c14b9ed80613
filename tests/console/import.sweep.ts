// The import screen's warnings and remedies. With SCREENSHOTS set to a folder, it saves each there.
import { expect, test, vi } from 'vitest';
import { listTies } from '../../server/group/ties.js';
import { axeFindings, photograph } from '../support/browser.js';
import { goTo, openConsole } from '../support/console.js';
import { imported } from './imported.js';
import { emailOf, nameOf, orgChart, upload } from './sample-files.js';

vi.setConfig({ testTimeout: 300_000 });

async function visit(context, group) {
  const viewport = { width: 1100, height: 900 };
  const page = await openConsole(context, group, { reducedMotion: 'reduce', viewport });
  page.on('pageerror', (error) => expect.soft(error.message).toBeUndefined());
  await goTo(page, 'Import');
  const see = (text) => page.getByText(text).first().waitFor();
  return {
    page,
    see,
    choose: (name, text) => page.locator('input[type=file]').setInputFiles(upload(name, text)),
    press: (name) => page.getByRole('button', { name, exact: true }).last().click(),
    async look(name, text) {
      await see(text);
      expect.soft(await axeFindings(page), name).toEqual([]);
      await photograph(page, `console-import-${name}`);
    },
  };
}

test('offers to replace and suspend, asks before a large loss, and undoes it', async (context) => {
  const group = await imported(orgChart(120));
  const ties = () => listTies(group.store.read);
  const before = await ties();
  const { choose, press, see, look } = await visit(context, group);

  await choose('staff-feb.csv', orgChart(80));
  await look('repeats', 'This mostly repeats');
  await press('Replace them');
  await see(/removes \d+ of this source/);
  await press('Suspend them');
  await press('Keep those missing');
  await press('Suspend them');
  await look('loss', `To be suspended: ${emailOf(80)}`);
  await press('Import');
  await look('question', 'Import it all the same?');
  expect(await ties()).toEqual(before);
  await press('Import anyway');
  await look('done', /Imported 80 people .*staff-feb.*Suspended 40 people/);
  expect((await ties()).flat()).not.toContain(emailOf(80));

  await press('Undo');
  await look('undo', 'Take back the last import');
  await press('Take it back');
  await look('undone', /Took back .*40 people restored/);
  expect(await ties()).toEqual(before);
});

test('says that a list has no ties, and what companies and papers make of it', async (context) => {
  const group = await imported('Name,Email\n');
  const { choose, press, see, look } = await visit(context, group);
  const rows = Array.from({ length: 12 }, (_, i) => [
    nameOf(i),
    emailOf(i),
    `Firm ${i % 2}`,
    'Any',
  ]);
  await choose('attendees.csv', `Name,Email,Company,Diet\n${rows.join('\n')}\n`);
  await look('no-ties', /gives no ties.*Diet/);
  await press('Tie by company');
  await look('companies', '45% of pairs would get a length');
  await press('Import');
  await see('Imported 12 people and 30 ties');

  const papers = `@misc{a, author = {${nameOf(0)} and ${nameOf(1)} and Pat Absent}}\n@misc{b, title = {X}}\n`;
  await choose('papers.bib', papers);
  await look('papers', '100% of pairs would get a length');
  await see('an entry without authors (line 2)');
});
