import type { JSX } from 'preact';
import { counted, inline } from '../../../device/wording.js';
import type { ColumnRole } from '../../../formats/people/options.js';
import type { ImportReport } from '../../../server/import/import-file.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { Tiles } from '../tiles.js';
import { COLUMNS, inFormTerms, KINDS } from './hints.js';

function describeReason({ reason, count, rows }: ImportReport['reasons'][number]): string {
  const where = rows.length > 0 ? ` (${rows.join(', ')}${count > rows.length ? ', …' : ''})` : '';
  return `${counted(count, 'row')} skipped${where}: ${reason}`;
}

/** What a file holds, and what importing it would change. */
export function Preview({ report }: { report: ImportReport }): JSX.Element {
  const { kind, columns, people, ties, changes, reasons, notes, source } = report;
  const remarks = [...reasons.map(describeReason), ...notes];
  return (
    <>
      <p>
        {KINDS[kind]} with {counted(people, 'person', 'people')} and {counted(ties, 'tie')}.
      </p>
      <Tiles
        of={{
          'New people': changes.peopleAdded,
          Renamed: changes.peopleRenamed,
          'Ties added': changes.tiesAdded,
          'Ties removed': changes.tiesRemoved,
        }}
      />
      <Notice tone="warning">
        {changes.tiesRemoved > 0 &&
          `This replaces the ties of the earlier ${inline(source)}. To keep both, give it another name under “Change how it is read”.`}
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
