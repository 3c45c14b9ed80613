import { FileSpreadsheet, FileUp, Undo2 } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import type { ImportReport } from '../../../server/import/import-file.js';
import type { Undone } from '../../../server/import/undo.js';
import { ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { attempt } from '../../ui/failures.js';
import { Icon } from '../../ui/icon.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { call } from '../api.js';
import type { ScreenProps } from '../screen.js';
import { Upload } from './upload.js';

const MAX_BYTES = 2 * 2 ** 30;

const EXAMPLES: [kind: string, columns: string, ties: string][] = [
  ['Org chart', 'Name, Email, Manager', 'To the manager, and among their reports'],
  ['Team list', 'Name, Email, Team', 'Within each team'],
  ['Attendee list', 'Name, Email, Company', 'None, or within each company'],
  ['List of talks', 'Title, Speakers', 'Among the speakers of each talk'],
  ['Bibliography', 'BibTeX’s author', 'Among the authors of each paper'],
  ['Edge list', 'a, b', 'One in each row'],
];

function Chooser({ onChoose }: { onChoose(file: File | undefined): void }): JSX.Element {
  const choose = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    onChoose(currentTarget.files?.[0]);
    currentTarget.value = '';
  };
  return (
    <div class="card stack">
      <label class="drop">
        <Icon of={FileUp} />
        <strong>Drop a file here, or choose one</strong>
        <small>CSV, TSV, .xlsx or BibTeX. You see a preview before anything changes.</small>
        <input class="sr-only" type="file" onChange={choose} />
      </label>
    </div>
  );
}

function Examples(): JSX.Element {
  return (
    <Section title="What can be imported">
      <table class="list">
        <thead>
          <tr>
            <th>Kind of file</th>
            <th>Columns such as</th>
            <th>Ties</th>
          </tr>
        </thead>
        <tbody>
          {EXAMPLES.map((cells) => (
            <tr key={cells[0]}>
              {cells.map((cell) => (
                <td key={cell}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Section>
  );
}

function ImportedFiles({ onUndo }: { onUndo(undone: Undone): void }): JSX.Element {
  return (
    <Loaded from={() => Promise.all([call('files', {}), call('undoable', {})])}>
      {([files, last], thenReload) =>
        (files.length > 0 || last) && (
          <Section
            title="Imported so far"
            lead="A file with the same name as one of these replaces its ties."
          >
            <ul class="items">
              {last && (
                <Item
                  icon={Undo2}
                  title={`Last change: ${inline(last.source)}`}
                  lead={new Date(last.at).toLocaleString(undefined, {
                    dateStyle: 'medium',
                    timeStyle: 'short',
                  })}
                >
                  <ConfirmButton
                    run={thenReload(() => call('undo', { at: last.at }).then(onUndo))}
                    question={`Take back the last ${last.kind === 'file' ? 'import of' : 'sync with'} ${inline(last.source)}?`}
                    consequence="People, names, suspensions and ties go back to how they were. Anyone whom it added is removed, or suspended if they have joined since."
                    yes="Take it back"
                  >
                    Undo
                  </ConfirmButton>
                </Item>
              )}
              {files.map(({ source, ties }) => (
                <Item
                  key={source}
                  icon={FileSpreadsheet}
                  title={plain(source)}
                  lead={counted(ties, 'tie')}
                >
                  <ConfirmButton
                    kind="danger"
                    run={thenReload(() => call('removeFile', { id: source }))}
                    question={`Remove ${inline(source)}?`}
                    consequence="Its ties stop counting, unless another source gives them too. Its people stay in the group."
                    yes="Remove its ties"
                  >
                    Remove
                  </ConfirmButton>
                </Item>
              ))}
            </ul>
          </Section>
        )
      }
    </Loaded>
  );
}

function doneText({ people, ties, source, suspended, outlook }: ImportReport): string {
  return [
    `Imported ${counted(people, 'person', 'people')} and ${counted(ties, 'tie')} from ${inline(source)}.`,
    ...(suspended.count > 0 ? [`Suspended ${counted(suspended.count, 'person', 'people')}.`] : []),
    ...(outlook?.lines ?? []),
  ].join(' ');
}

function undoneText(undone: Undone): string {
  const changes = [
    ...(
      [
        [undone.peopleRemoved, 'removed'],
        [undone.membersSuspended, 'suspended'],
        [undone.peopleRestored, 'restored'],
      ] as const
    ).map(([count, what]) => count > 0 && `${counted(count, 'person', 'people')} ${what}`),
    undone.tiesRemoved > 0 && `${counted(undone.tiesRemoved, 'tie')} removed`,
    undone.tiesRestored > 0 && `${counted(undone.tiesRestored, 'tie')} restored`,
  ].filter(Boolean);
  return `Took back the last change from ${inline(undone.source)}: ${changes.join(', ') || 'no person or tie differs'}.`;
}

export function Import({ go }: ScreenProps): JSX.Element {
  const [file, setFile] = useState<File>();
  const [done, setDone] = useState<ImportReport>();
  const [undone, setUndone] = useState<Undone>();
  const tellOfUndo = (what: Undone): void => {
    setDone(undefined);
    setUndone(what);
  };
  const choose = (chosen: File | undefined): Promise<void> =>
    attempt(() => {
      if (chosen && chosen.size > MAX_BYTES) throw new Error('a file may be up to 2 GiB');
      setDone(undefined);
      setUndone(undefined);
      setFile(chosen);
    });
  useEffect(() => {
    const stop = new AbortController();
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'drop' && !file) void choose(event.dataTransfer.files[0]);
    };
    window.addEventListener('dragover', take, { signal: stop.signal });
    window.addEventListener('drop', take, { signal: stop.signal });
    return () => stop.abort();
  }, [file]);
  const close = (report?: ImportReport): void => {
    setFile(undefined);
    setDone(report && file && { ...report, source: file.name });
  };
  const hasNewcomers = done && done.kind !== 'bibliography' && done.changes.peopleAdded > 0;

  return (
    <Page title="Import" lead="Bring in people and their ties from a file that you have.">
      <Notice
        tone="good"
        action={hasNewcomers && <Button onClick={() => go('people')}>Invite them</Button>}
      >
        {done && doneText(done)}
      </Notice>
      <Notice tone="good">{undone && undoneText(undone)}</Notice>
      {file && <Upload file={file} onClose={close} />}
      {!file && <Chooser onChoose={choose} />}
      {!file && <ImportedFiles onUndo={tellOfUndo} />}
      {!file && <Examples />}
    </Page>
  );
}
