import { setImmediate } from 'node:timers/promises';
import { badRow, quote } from '../findings.js';
import { cellText } from '../headings.js';
import { parseEmail, personId } from '../identifiers.js';
import type { Table } from '../table.js';
import { TextList, TextSet } from '../text-list.js';
import { Directory, LEFT_OUT, SEVERAL } from './directory.js';
import type { RosterLayout } from './layout.js';
import { type Lines, refuseCycles, tieLines } from './lines.js';
import type { People } from './people.js';
import { readRoster } from './roster.js';

const SAMPLE_ROWS = 1000;
const STEP = 8192;

/**
 * Ties each person to their manager, and the reports of one manager to each other.
 * @throws {SoPaLError} `manager-cycle`, or `bad-row` where a manager could be one of several.
 */
export async function readOrgChart(
  table: Table,
  layout: RosterLayout,
  people: People,
): Promise<void> {
  const { findings } = people;
  const columns = layout.columns.manager;
  const directory = new Directory(layout);
  // A manager's own row may come later, so the cells wait here: one for each column and row.
  const written = new TextList();
  const seen = new TextSet();
  const [reports, rows]: [number[], number[]] = [[], []];
  await readRoster(table, layout, people, {
    person(person, cells, row) {
      directory.add(cells, person);
      const texts = columns.map((column) => cellText(cells, column));
      if (texts.every((text) => text === '')) return false;
      if (seen.push(`${person} ${texts.join('\n').toLowerCase()}`) < rows.length) return false;
      for (const text of texts) written.push(text);
      reports.push(person);
      rows.push(row);
      return true;
    },
    leftOut: (cells) => directory.add(cells, LEFT_OUT),
  });
  if (rows.length === 0 && people.ids.length > 0)
    findings.note('no row names a manager, so the file gives no ties');

  const textsOf = (at: number): string[] =>
    columns.map((_, i) => written.at(at * columns.length + i));
  const sample = rows.slice(0, SAMPLE_ROWS).map((_, at) => textsOf(at));
  const finders = columns.map((column, i) =>
    directory.finder(layout.header[column] ?? '', sample.map((texts) => texts[i]!).filter(Boolean)),
  );
  const lines: Lines & { rows: number[] } = { reports: [], managers: [], rows: [] };
  const ofAbsent = new Map<string, number[]>();
  for (const [at, row] of rows.entries()) {
    if (at % STEP === 0) await setImmediate();
    const texts = textsOf(at);
    const report = reports[at]!;
    // An address is exact. With one, a name that happens to be someone else's must not decide.
    const address = texts.findIndex((text) => parseEmail(text) !== null);
    const found = texts.map((text, i) =>
      text === '' || (address >= 0 && i !== address && !/\d/.test(text))
        ? undefined
        : finders[i]!(text),
    );
    const text = texts[address] ?? texts.find(Boolean)!;
    let manager = found.find((person) => person !== undefined && person !== SEVERAL);
    if (manager === undefined && found.includes(SEVERAL)) {
      const advice = "add a column with the manager's e-mail address";
      throw badRow(row, `names the manager ${quote(text)}, who could be several people; ${advice}`);
    }
    if (manager === LEFT_OUT) {
      const colleagues = ofAbsent.get(text.toLowerCase()) ?? [];
      ofAbsent.set(text.toLowerCase(), colleagues);
      colleagues.push(report);
      continue;
    }
    if (manager === undefined && Number(text) === 0) continue;
    if (manager === undefined) {
      const known = people.ids.length;
      manager = people.add(personId(text), row);
      if (manager === known) {
        people.mentioned.add(manager);
        const note = `row ${row}: the manager ${quote(text)} has no row, and was added as a person`;
        findings.note(note, 'managers without a row');
      }
    }
    // Many systems mark the top of the chart as their own manager.
    if (manager === report) continue;
    lines.reports.push(report);
    lines.managers.push(manager);
    lines.rows.push(row);
  }

  refuseCycles(lines, people);
  await tieLines(lines, ofAbsent, people);
}
