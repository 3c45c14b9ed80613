import type { JSX } from 'preact';
import { counted, inline } from '../../../device/wording.js';
import type { ColumnRole } from '../../../formats/people/options.js';
import type { ImportReport } from '../../../server/import/import-file.js';
import type { Some } from '../../../server/import/reading.js';
import { Button } from '../../ui/button.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { Tiles } from '../tiles.js';
import { COLUMNS, type Hints, inFormTerms, KINDS } from './hints.js';

const NAMED = 5;

function describeReason({ reason, count, rows }: ImportReport['reasons'][number]): string {
  const where = rows.length > 0 ? ` (${rows.join(', ')}${count > rows.length ? ', …' : ''})` : '';
  return `${counted(count, 'row')} skipped${where}: ${reason}`;
}

function named({ count, ids }: Some): string {
  const more = count > NAMED ? ` and ${(count - NAMED).toLocaleString('en')} more` : '';
  return ids.slice(0, NAMED).map(inline).join(', ') + more;
}

/** What members will see, without the command that the console has a setting for. */
export function outlookText({ outlook }: ImportReport): string {
  return outlook?.lines.join(' ').replace(/ \(admin .*?\)/, ' in Settings') ?? '';
}

interface PreviewProps {
  report: ImportReport;
  /** Previews the file again, with these hints besides. */
  onHint(hints: Hints): void;
}

/** What a file holds, and what importing it would change. */
export function Preview({ report, onHint }: PreviewProps): JSX.Element {
  const { kind, columns, unused, people, ties, changes, reasons, notes, source } = report;
  const { suspended, readmitted, readdressed, missing, repeats, loss } = report;
  const remarks = [...reasons.map(describeReason), ...notes];
  const rare = {
    Renamed: changes.peopleRenamed,
    'New addresses': readdressed.count,
    Suspended: suspended.count,
    Readmitted: readmitted.count,
  };
  const button = (hints: Hints, label: string): JSX.Element => (
    <Button onClick={() => onHint(hints)}>{label}</Button>
  );
  return (
    <>
      <Notice
        tone="warning"
        action={columns.company && button({ byCompany: true }, 'Tie by company')}
      >
        {ties === 0 &&
          `This file gives no ties.${unused.length > 0 ? ` Columns not used: ${unused.map(inline).join(', ')}.` : ''}`}
      </Notice>
      <p>
        {KINDS[kind]} with {counted(people, 'person', 'people')} and {counted(ties, 'tie')}.
      </p>
      <Tiles
        of={{
          'New people': changes.peopleAdded,
          ...Object.fromEntries(Object.entries(rare).filter(([, count]) => count > 0)),
          'Ties added': changes.tiesAdded,
          'Ties removed': changes.tiesRemoved,
        }}
      />
      <Notice tone={report.outlook?.step ? 'info' : 'good'}>{outlookText(report)}</Notice>
      <Notice tone="warning">
        {[
          loss,
          changes.tiesRemoved > 0 &&
            `${loss ? 'It' : 'This'} replaces the ties of the earlier ${inline(source)}. To keep both, give it another name under “Change how it is read”.`,
          suspended.count > 0 && `To be suspended: ${named(suspended)}.`,
        ]
          .filter(Boolean)
          .join(' ')}
      </Notice>
      <Notice action={button({ source: repeats }, 'Replace them')}>
        {repeats !== undefined &&
          `This mostly repeats ${inline(repeats)}, whose ties would still count.`}
      </Notice>
      <Notice action={button({ complete: true }, 'Suspend them')}>
        {missing.count > 0 && `Missing from the file, and still in the group: ${named(missing)}.`}
      </Notice>
      {Object.keys(columns).length > 0 && (
        <dl class="facts wide">
          {Object.entries(columns).map(([role, heading]) => (
            <div key={role}>
              <dt>{COLUMNS[role as ColumnRole]}</dt>
              <dd>from “{inline(heading)}”</dd>
            </div>
          ))}
        </dl>
      )}
      {remarks.length > 0 && (
        <ul class="points">
          {remarks.map((remark) => (
            <li key={remark}>{asSentence(inFormTerms(remark))}</li>
          ))}
        </ul>
      )}
    </>
  );
}
