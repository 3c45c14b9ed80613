import { setImmediate } from 'node:timers/promises';
import { badRow, quote } from '../findings.js';
import { cellText } from '../headings.js';
import { cnOf, parseEmail, personId } from '../identifiers.js';
import { TextList, TextSet } from '../text-list.js';
import { Directory, LEFT_OUT } from './directory.js';
import { type Lines, refuseCycles, tieLines } from './lines.js';
import type { People } from './people.js';
import { type Roster, readRoster } from './roster.js';

const SAMPLE_ROWS = 1000;
const STEP = 8192;

/**
 * Ties each person to their manager, and the reports of one manager to each other.
 * @throws {SoPaLError} `manager-cycle`, or `bad-row` where a manager could be one of several.
 */
export async function readOrgChart(roster: Roster, people: People): Promise<void> {
  const { layout, shared } = roster;
  const { findings } = people;
  const columns = layout.columns.manager;
  const directory = new Directory(layout);
  // A manager's own row may come later, so the cells wait here: one for each column and row.
  const written = new TextList();
  const seen = new TextSet();
  const [reports, rows]: [number[], number[]] = [[], []];
  await readRoster(roster, people, {
    person(person, cells, row) {
      directory.add(cells, person);
      const texts = columns
        .map((column) => cellText(cells, column))
        .map((text) => (shared.has(text) ? '' : text));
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
  // Among codes or addresses, a bare word such as "Board" marks the top.
  const referred = sample.flatMap((texts) => texts.filter((text, i) => finders[i]!(text)));
  const isCoded = referred.length > 0 && referred.every((text) => /[\d@]/.test(text));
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
    const match = found.find((one) => one?.people.length === 1) ?? found.find(Boolean);
    if (match && match.people.length > 1) {
      const problem = `names the manager ${quote(text)}, who could be several people`;
      if (match.byName)
        throw badRow(row, `${problem}; add a column with the manager's e-mail address`);
      findings.note(
        `${quote(text)} is the ID of ${match.people.length} people, who were taken to share a post`,
        'shared posts',
      );
    }
    if (match?.people[0] === LEFT_OUT) {
      const colleagues = ofAbsent.get(text.toLowerCase()) ?? [];
      ofAbsent.set(text.toLowerCase(), colleagues);
      colleagues.push(report);
      continue;
    }
    if (!match && Number(text) <= 0) continue;
    if (!match && isCoded && /^[^\d@ ]+$/.test(text)) {
      findings.note(
        `the manager ${quote(text)} has no row, and was taken to mark the top`,
        'marks of the top',
      );
      continue;
    }
    const managers = match?.people ?? [addRowless(text, row, people)];
    // Many systems mark the top of the chart as their own manager.
    for (const manager of managers.includes(report) ? [] : managers) {
      lines.reports.push(report);
      lines.managers.push(manager);
      lines.rows.push(row);
    }
  }

  refuseCycles(lines, people);
  await tieLines(lines, ofAbsent, people);
}

function addRowless(text: string, row: number, people: People): number {
  const known = people.ids.length;
  const manager = people.add(personId(text), row);
  if (manager < known) return manager;
  people.mentioned.add(manager);
  people.name(manager, cnOf(text) ?? '');
  const note = `row ${row}: the manager ${quote(text)} has no row, and was added as a person`;
  people.findings.note(note, 'managers without a row');
  return manager;
}
