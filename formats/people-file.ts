import { SoPaLError } from '../protocol/errors.js';
import { Findings } from './findings.js';
import { tidy } from './identifiers.js';
import { openInput, reading } from './input.js';
import { readTable } from './open-table.js';
import { readEdgeList } from './people/edge-list.js';
import { findLayout, hasKnownHeader, type Layout } from './people/layout.js';
import type { ColumnRole, FileKind, PeopleFileOptions } from './people/options.js';
import { readOrgChart } from './people/org-chart.js';
import { People } from './people/people.js';
import { readRoster } from './people/roster.js';
import { readTeamList } from './people/teams.js';
import type { Table } from './table.js';

export const MAX_PEOPLE_FILE_BYTES = 2 * 2 ** 30;

/** What an operator's file holds. */
export interface PeopleFile {
  kind: FileKind;
  /** The headings of the columns that were read, for a person to check. */
  columns: Partial<Record<ColumnRole, string>>;
  people: People;
}

export interface ReadOptions extends PeopleFileOptions {
  /** What to call the file in messages, if not by its path. */
  fileName?: string;
  /** Told the share of the file that has been read. What it throws stops the reading. */
  onProgress?: (share: number) => void;
}

/**
 * Reads an edge list, an org chart, a team list or an attendee list: CSV, TSV, gzip or .xlsx.
 * @throws {SoPaLError} `unreadable-file`, `too-large`, `damaged-file`, `unknown-format`,
 *   `empty-file`, `unknown-columns`, `bad-row`, `manager-cycle` or `bad-option`.
 */
export function readPeopleFile(path: string, options: ReadOptions = {}): Promise<PeopleFile> {
  return reading(options.fileName ?? path, async () => {
    const input = await openInput(path, MAX_PEOPLE_FILE_BYTES);
    input.onProgress = options.onProgress;
    const findings = new Findings();
    return readTable(input, options, findings, {
      recognises: hasKnownHeader,
      async read(table) {
        refuseOtherText(table);
        const layout = findLayout(table, options, findings);
        const people = new People(findings);
        await readRows(table, layout, people);
        // Taken as it is, an empty file would withdraw every tie of its source.
        if (people.ids.length === 0 && layout.after === 0) {
          throw new SoPaLError('empty-file', 'it is empty');
        }
        people.noteOddIds();
        return { kind: layout.kind, columns: headingsOf(layout), people };
      },
    });
  });
}

function refuseOtherText(table: Table): void {
  const start = table
    .head(false)
    .flat()
    .join(',')
    .replace(/^[\s,]+/, '');
  const markup = /^(?:<[?!a-z][^@]*?>|\[?[\s,]*\{|\[[\s,]*\[)/i.test(start.slice(0, 200));
  const what = /^BEGIN:VCARD/i.test(start)
    ? "a member's address book"
    : markup && 'JSON, XML or HTML';
  if (what) throw new SoPaLError('unknown-format', `it is ${what}; expected CSV, TSV or .xlsx`);
}

function readRows(table: Table, layout: Layout, people: People): Promise<void> {
  switch (layout.kind) {
    case 'edge-list':
      return readEdgeList(table, layout, people);
    case 'org-chart':
      return readOrgChart(table, layout, people);
    case 'team-list':
      return readTeamList(table, layout, people);
    case 'attendee-list':
      return readRoster(table, layout, people, { person: () => false });
  }
}

function headingsOf(layout: Layout): PeopleFile['columns'] {
  const heading = (...columns: (number | undefined)[]): string | undefined =>
    columns
      .flatMap((at) => (at === undefined ? [] : tidy(layout.header[at] ?? '') || String(at + 1)))
      .join(' + ') || undefined;
  if (layout.kind === 'edge-list') {
    return { from: heading(layout.ends[0]), to: heading(layout.ends[1]) };
  }
  const { id, email, name, firstName, lastName, manager, team } = layout.columns;
  return {
    id: layout.idFirst || email.length === 0 ? heading(id[0]) : undefined,
    email: heading(email[0]),
    name: heading(name[0]) ?? heading(firstName[0], lastName[0]),
    manager: layout.kind === 'org-chart' ? heading(manager[0]) : undefined,
    team: layout.kind === 'team-list' ? heading(team[0]) : undefined,
  };
}
