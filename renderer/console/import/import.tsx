import { FileSpreadsheet, FileUp } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import type { ImportReport } from '../../../server/import/import-file.js';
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
  [
    'Org chart',
    'Name, Email, Manager',
    'Each to their manager, and to that manager’s other reports',
  ],
  ['Team list', 'Name, Email, Team', 'Within each team'],
  ['Attendee list', 'Name, Email', 'None: people only'],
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
        <small>CSV, TSV or .xlsx. You see a preview before anything changes.</small>
        <input class="sr-only" type="file" onChange={choose} />
      </label>
      <table class="list">
        <thead>
          <tr>
            <th>Kind of file</th>
            <th>Columns such as</th>
            <th class="wide">Ties</th>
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
    </div>
  );
}

function ImportedFiles(): JSX.Element {
  return (
    <Loaded from={() => call('files', {})}>
      {(files, thenReload) =>
        files.length > 0 && (
          <Section
            title="Imported so far"
            lead="A file with the same name as one of these replaces its ties."
          >
            <ul class="items">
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

export function Import({ go }: ScreenProps): JSX.Element {
  const [file, setFile] = useState<File>();
  const [done, setDone] = useState<ImportReport>();
  const choose = (chosen: File | undefined): Promise<void> =>
    attempt(() => {
      if (chosen && chosen.size > MAX_BYTES) throw new Error('a file may be up to 2 GiB');
      setDone(undefined);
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
    setDone(report);
  };

  return (
    <Page title="Import" lead="Bring in people and their ties from a file that you have.">
      <Notice tone="good" action={<Button onClick={() => go('people')}>Invite them</Button>}>
        {done &&
          `Imported ${counted(done.people, 'person', 'people')} and ${counted(done.ties, 'tie')} from ${inline(done.source)}.`}
      </Notice>
      {file && <Upload file={file} onClose={close} />}
      {!file && <Chooser onChoose={choose} />}
      {!file && <ImportedFiles />}
    </Page>
  );
}
