import { Download } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, listed } from '../../device/wording.js';
import type { GroupCoverage } from '../../server/coverage/group.js';
import { Button } from '../ui/button.js';
import { Page, Section } from '../ui/layout.js';
import { Notice } from '../ui/notice.js';
import { save } from './api.js';
import { ProgressBar, useJob } from './job.js';
import type { ScreenProps } from './screen.js';
import { percent, Tiles } from './tiles.js';

function verdictOf(imported: GroupCoverage['imported'], maxLength: number): string {
  const covered = imported.filter(({ length, share }) => share === 100 && length <= maxLength);
  if (covered.length === 0)
    return 'Imported ties cover no length in full, so paths depend on who joins.';
  const lengths = listed(covered.map(({ length }) => String(length)));
  return `Imported ties already cover ${covered.length > 1 ? 'lengths' : 'length'} ${lengths}: two members that far apart find their path, whoever else has joined.`;
}

function Figures({ rows }: Pick<GroupCoverage, 'rows'>): JSX.Element {
  const lengths = [...new Set(rows.map(({ length }) => length))];
  const cell = (members: number, length: number): string =>
    rows
      .filter((row) => row.members === members && row.length === length)
      .map(({ mean }) => (mean === null ? '–' : percent(mean)))
      .join(' / ');
  return (
    <details>
      <summary>The figures</summary>
      <table class="list">
        <caption class="muted">With ersatz people / without them</caption>
        <thead>
          <tr>
            <th>Joined</th>
            {lengths.map((length) => (
              <th key={length}>{length} steps</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...new Set(rows.map(({ members }) => members))].map((members) => (
            <tr key={members}>
              <td>{members}%</td>
              {lengths.map((length) => (
                <td key={length}>{cell(members, length)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}

function Findings({
  result,
  maxLength,
}: {
  result: GroupCoverage;
  maxLength: number;
}): JSX.Element {
  const { people, members, rows, imported, svg } = result;
  const shares = imported.map(({ length, share }) => [
    `${length} steps apart`,
    share === null ? 'No such pair' : percent(share),
  ]);
  return (
    <>
      <Section
        title="What your files cover"
        lead="The server knows an imported tie whether or not its two people join. This is the share of pairs that those ties alone connect."
      >
        <Tiles of={Object.fromEntries(shares)} />
        <Notice>{verdictOf(imported, maxLength)}</Notice>
        <Notice tone="warning">
          {maxLength < 4 &&
            `The group’s longest path is ${maxLength} steps, so longer ones are not shown to anyone.`}
        </Notice>
      </Section>
      <Section
        title="If the ties came from members alone"
        lead="A sign-in provider tells the server only the ties of those who join. It stands in for the others with ersatz people, so paths can run through them: read the solid line."
      >
        <img
          class="chart"
          src={`data:image/svg+xml,${encodeURIComponent(svg)}`}
          alt="The share of pairs who find their path, by the share of people who have joined. The figures follow."
        />
        <div class="row">
          <p class="grow muted">
            Today {members.toLocaleString('en')} of {counted(people, 'person', 'people')}{' '}
            {members === 1 ? 'has' : 'have'} joined.
          </p>
          <Button
            icon={Download}
            onClick={() => save(new Blob([svg], { type: 'image/svg+xml' }), 'coverage.svg')}
          >
            Save the chart
          </Button>
        </div>
        <Figures rows={rows} />
      </Section>
    </>
  );
}

export function Coverage({ summary, go }: ScreenProps): JSX.Element {
  const [request, setRequest] = useState({});
  const { progress, result, error } = useJob<GroupCoverage>('coverage', request);
  const empty = result?.imported.every(({ share }) => share === null);
  return (
    <Page
      title="Coverage"
      lead="How many people must join before they find their paths, on this group’s own ties."
    >
      {progress && (
        <div class="card">
          <ProgressBar {...progress} />
        </div>
      )}
      <Notice tone="error" action={<Button onClick={() => setRequest({})}>Try again</Button>}>
        {error}
      </Notice>
      <Notice action={<Button onClick={() => go('import')}>Import a file</Button>}>
        {empty && 'There is nothing to measure yet: no two people are two or more steps apart.'}
      </Notice>
      {result && !empty && <Findings result={result} maxLength={summary.settings.reach} />}
    </Page>
  );
}
