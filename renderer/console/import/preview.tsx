import type { JSX } from 'preact';
import { counted, inline } from '../../../device/wording.js';
import { describeSkipped } from '../../../formats/findings.js';
import type { ColumnRole } from '../../../formats/people/options.js';
import type { ImportReport } from '../../../server/import/import-file.js';
import type { Some } from '../../../server/import/reading.js';
import { Button } from '../../ui/button.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { Tiles } from '../tiles.js';
import { COLUMNS, type Hints, inFormTerms, KINDS } from './hints.js';

const NAMED = 5;

function named({ count, ids }: Some): string {
  const more = count > NAMED ? ` and ${(count - NAMED).toLocaleString('en')} more` : '';
  return ids.slice(0, NAMED).map(inline).join(', ') + more;
}

interface PreviewProps {
  report: ImportReport;
  /** Those with which it was read. */
  hints: Hints;
  /** Previews the file again, with these hints besides. */
  onHint(hints: Hints): void;
}

/** What a file holds, and what importing it would change. */
export function Preview({ report, hints, onHint }: PreviewProps): JSX.Element {
  const { kind, columns, unused, people, ties, changes, reasons, notes, source } = report;
  const { suspended, readmitted, readdressed, missing, repeats, loss, outlook } = report;
  const isPapers = kind === 'bibliography';
  const remarks = [
    ...reasons.map((one) => describeSkipped(one, isPapers ? 'line' : 'row')),
    ...notes,
  ];
  const rare = {
    Renamed: changes.peopleRenamed,
    'New addresses': readdressed.count,
    Suspended: suspended.count,
    Readmitted: readmitted.count,
  };
  const button = (more: Hints, label: string): JSX.Element => (
    <Button onClick={() => onHint(more)}>{label}</Button>
  );
  return (
    <>
      <Notice
        tone="warning"
        action={
          columns.company && !hints.byCompany && button({ byCompany: true }, 'Tie by company')
        }
      >
        {ties === 0 &&
          `This file gives no ties.${unused.length > 0 ? ` Columns not used: ${unused.map(inline).join(', ')}.` : ''}`}
      </Notice>
      <p>
        {KINDS[kind]} with {counted(people, 'person', 'people')} and {counted(ties, 'tie')}.
        {isPapers && ' Authors who are not in the group carry paths, and get no badge or invite.'}
      </p>
      <Tiles
        of={{
          'New people': changes.peopleAdded,
          ...Object.fromEntries(Object.entries(rare).filter(([, count]) => count > 0)),
          'Ties added': changes.tiesAdded,
          'Ties removed': changes.tiesRemoved,
        }}
      />
      <Notice
        tone="warning"
        action={
          hints.complete &&
          suspended.count > 0 &&
          button({ complete: undefined }, 'Keep those missing')
        }
      >
        {[
          loss,
          changes.tiesRemoved > 0 &&
            `This replaces the ties of the earlier ${inline(source)}. To keep both, give it another name under “Change how it is read”.`,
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
      <Notice tone={outlook?.step ? 'info' : 'good'}>{outlook?.lines.join(' ')}</Notice>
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
