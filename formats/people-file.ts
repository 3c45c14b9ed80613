import { SoPaLError } from '../protocol/errors.js';
import { decodeLines } from './decode.js';
import { Findings } from './findings.js';
import { tidy } from './identifiers.js';
import { type Input, openInput, readChunks, reading } from './input.js';
import { firstLines, readTable } from './open-table.js';
import { isBibTeX } from './other-formats.js';
import { readBibliography } from './people/bibtex.js';
import { tieCompanies } from './people/companies.js';
import { guardEnd } from './people/cut-off.js';
import { readEdgeList } from './people/edge-list.js';
import { findLayout, hasKnownHeader } from './people/find-layout.js';
import type { Layout } from './people/layout.js';
import type { ColumnRole, FileKind, PeopleFileOptions } from './people/options.js';
import { readOrgChart } from './people/org-chart.js';
import { People } from './people/people.js';
import { readRoster } from './people/roster.js';
import { eachEntry, type Scan } from './people/scan.js';
import { SharedValues } from './people/shared.js';
import { StatusCheck } from './people/status.js';
import { readTalks } from './people/talks.js';
import { readTeamList } from './people/teams.js';
import type { Table } from './table.js';

const START_LENGTH = 32 * 1024;
/** The share of the progress that goes to looking through a table ahead of reading it. */
const SCAN_SHARE = 0.4;
export const MAX_PEOPLE_FILE_BYTES = 2 * 2 ** 30;

/** What an operator's file holds. */
export interface PeopleFile {
  kind: FileKind;
  /** The headings of the columns that were read, for a person to check. */
  columns: Partial<Record<ColumnRole, string>>;
  /** The headings of the others. */
  unused: string[];
  people: People;
}

export interface ReadOptions extends PeopleFileOptions {
  /** What to call the file in messages, if not by its path. */
  fileName?: string;
  /** Told the share of the file that has been read. What it throws stops the reading. */
  onProgress?: (share: number) => void;
}

/**
 * Reads an edge list, an org chart, a team list, an attendee list or a table of talks, as CSV, TSV
 * or .xlsx; or BibTeX. Text may be gzipped.
 * @throws {SoPaLError} `unreadable-file`, `too-large`, `damaged-file`, `unknown-format`,
 *   `empty-file`, `unknown-columns`, `bad-row`, `manager-cycle` or `bad-option`.
 */
export function readPeopleFile(path: string, options: ReadOptions = {}): Promise<PeopleFile> {
  return reading(options.fileName ?? path, async () => {
    const input = await openInput(path, MAX_PEOPLE_FILE_BYTES);
    const people = new People(new Findings());
    let file: Omit<PeopleFile, 'people'> = { kind: 'bibliography', columns: {}, unused: [] };
    if (isBibTeX(await firstLines(input, options, START_LENGTH))) {
      input.onProgress = options.onProgress;
      await readBibliography(
        decodeLines(readChunks(input), people.findings, options.encoding),
        people,
      );
    } else {
      file = await readPeopleTable(input, options, people);
    }
    if (options.byCompany) {
      if (file.columns.company === undefined) {
        throw new SoPaLError(
          'bad-option',
          'it has no known company column for --by-company; name it with --company-column',
        );
      }
      tieCompanies(people);
    }
    return { ...file, people };
  });
}

function readPeopleTable(
  input: Input,
  options: ReadOptions,
  people: People,
): Promise<Omit<PeopleFile, 'people'>> {
  const { findings } = people;
  let [start, span, shown] = [0, 0, 0];
  input.onProgress = (share) => {
    shown = Math.max(shown, start + span * share);
    options.onProgress?.(shown);
  };
  return readTable(input, options, findings, {
    recognises: hasKnownHeader,
    async read(table, reopen) {
      const scan: Scan = async (shape, visit) => {
        span = SCAN_SHARE;
        const again = await reopen();
        await eachEntry(again, shape, visit).finally(again.close);
      };
      const layout = await findLayout(table, scan, options, findings);
      const shared =
        'columns' in layout ? await SharedValues.find(scan, layout, findings) : new SharedValues();
      [start, span] = [shown, 1 - shown];
      await readRows(guardEnd(table, layout.after), layout, shared, people);
      options.onProgress?.(1);
      // Taken as it is, an empty file would withdraw every tie of its source.
      if (people.ids.length === 0 && layout.after === 0 && !people.bylines?.size) {
        throw new SoPaLError('empty-file', 'it is empty');
      }
      people.noteOddIds();
      return { kind: layout.kind, columns: headingsOf(layout), unused: unusedIn(layout) };
    },
  });
}

function readRows(
  table: Table,
  layout: Layout,
  shared: SharedValues,
  people: People,
): Promise<void> {
  switch (layout.kind) {
    case 'edge-list':
      return readEdgeList(table, layout, people);
    case 'talk-list':
      return readTalks(table, layout, people);
    case 'org-chart':
      return readOrgChart({ table, layout, shared }, people);
    case 'team-list':
      return readTeamList({ table, layout, shared }, people);
    case 'attendee-list':
      return readRoster({ table, layout, shared }, people, { person: () => false });
  }
}

function usedIn(layout: Layout): number[] {
  if (layout.kind === 'edge-list') return [...layout.ends, ...(layout.names ?? [])];
  if (layout.kind === 'talk-list') return [...layout.talk, ...layout.speakers];
  const { kind, header, columns } = layout;
  const { team, ticket: _, linkedIn: __, ...read } = columns;
  const statuses = new StatusCheck(header, columns).columns;
  return [
    ...Object.values(read).flat(),
    ...statuses,
    ...(kind === 'team-list' ? team.slice(0, 1) : []),
  ];
}

function unusedIn(layout: Layout): string[] {
  const used = new Set(usedIn(layout));
  return layout.header.flatMap((heading, column) => (used.has(column) ? [] : tidy(heading) || []));
}

function headingsOf(layout: Layout): PeopleFile['columns'] {
  const heading = (...columns: (number | undefined)[]): string | undefined =>
    columns
      .flatMap((at) => (at === undefined ? [] : tidy(layout.header[at] ?? '') || String(at + 1)))
      .join(' + ') || undefined;
  if (layout.kind === 'edge-list') {
    return { from: heading(layout.ends[0]), to: heading(layout.ends[1]) };
  }
  if (layout.kind === 'talk-list') {
    return { talk: heading(layout.talk[0]), speakers: heading(...layout.speakers) };
  }
  const { id, email, name, firstName, lastName, manager, team, company } = layout.columns;
  return {
    id: layout.idFirst || email.length === 0 ? heading(id[0]) : heading(layout.key?.column),
    email: heading(email[0]),
    name: heading(name[0]) ?? heading(firstName[0], lastName[0]),
    manager: layout.kind === 'org-chart' ? heading(manager[0]) : undefined,
    company: heading(company[0]),
    team: layout.kind === 'team-list' ? heading(team[0]) : undefined,
  };
}
