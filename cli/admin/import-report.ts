// What an import has done, or would do, in words.
import { counted, describeSkipped } from '../../formats/findings.js';
import type { ImportReport } from '../../server/import/import-file.js';
import type { Report, Some } from '../../server/import/reading.js';
import { log, print, printJson } from '../output.js';

function named({ count, ids }: Some): string {
  return ids.join(', ') + (count > ids.length ? ` and ${count - ids.length} more` : '');
}

function noTies({ source, ties, unused, columns }: ImportReport): string[] {
  if (ties > 0) return [];
  return [
    `${source} gives no ties.`,
    unused.length > 0 ? `Columns not used: ${unused.join(', ')}` : '',
    columns.company ? '--by-company would tie those who give the same company.' : '',
  ].filter(Boolean);
}

export function changesOf({ dryRun, changes, ...report }: Report): string {
  const changed = (
    [
      [changes.peopleAdded, 'person', 'added'],
      [changes.peopleRenamed, 'person', 'renamed'],
      [report.readdressed.count, 'person', 'with a new address'],
      [report.suspended.count, 'person', 'suspended'],
      [report.readmitted.count, 'person', 'readmitted'],
      [changes.tiesAdded, 'tie', 'added'],
      [changes.tiesRemoved, 'tie', 'removed'],
    ] as const
  ).flatMap(([count, unit, what]) => (count > 0 ? `${counted(count, unit)} ${what}` : []));
  return `Changes${dryRun ? ', not made' : ''}: ${changed.join(', ') || 'none'}`;
}

export function standingOf({ dryRun, suspended, readmitted }: Report): string[] {
  return [
    suspended.count > 0 ? `${dryRun ? 'To be suspended' : 'Suspended'}: ${named(suspended)}` : '',
    readmitted.count > 0
      ? `${dryRun ? 'To be readmitted' : 'Readmitted'}: ${named(readmitted)}`
      : '',
  ].filter(Boolean);
}

function summary(report: ImportReport): string[] {
  const { kind, source, columns, dryRun, people, ties } = report;
  const holds = `${counted(people, 'person')} and ${counted(ties, 'tie')}`;
  const read = Object.entries(columns).filter(([, heading]) => heading !== undefined);
  return [
    `${dryRun ? 'Would import' : 'Imported'} ${holds} from the ${kind.replace('-', ' ')} ${source}.`,
    read.length > 0
      ? `Columns: ${read.map(([role, heading]) => `${role} = ${heading}`).join(', ')}`
      : '',
    changesOf(report),
  ].filter(Boolean);
}

function consequences(report: ImportReport): string[] {
  const { dryRun, missing, repeats, source, outlook } = report;
  const old = JSON.stringify(repeats);
  return [
    ...report.reasons.map((reason) =>
      describeSkipped(reason, report.kind === 'bibliography' ? 'line' : 'row'),
    ),
    ...standingOf(report),
    missing.count > 0
      ? `Missing from the file, and still in the group: ${named(missing)}. If it is the whole roster, --complete suspends them.`
      : '',
    repeats === undefined
      ? ''
      : `${source} mostly repeats ${repeats}, whose ties still count. To replace those, ${dryRun ? `give --source ${old}` : `run admin files --remove ${old}`}.`,
    ...(outlook?.lines ?? []),
  ].filter(Boolean);
}

/** With `json`, the counts alone go to standard output. */
export function printReport(report: ImportReport, json = false): void {
  const { people, ties, skipped, changes, dryRun, loss } = report;
  if (json) printJson({ people, ties, skipped, ...(dryRun && { changes }) });
  const lines = [...noTies(report), ...(json ? [] : summary(report)), ...consequences(report)];
  for (const line of lines) (json ? log : print)(line);
  for (const note of report.notes) log(`Note: ${note}`);
  if (loss)
    log(`Warning: ${loss}${dryRun ? '' : ' If that is a mistake, admin undo takes it back.'}`);
}
