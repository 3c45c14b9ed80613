import { BookUser, Plus, RefreshCw } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, inline, plain } from '../../../device/wording.js';
import type { DirectoryStatus } from '../../../server/directory/settings.js';
import type { Synced } from '../../../server/directory/sync.js';
import type { ProviderKind } from '../../../server/sign-in/provider-settings.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Item, Page, Section } from '../../ui/layout.js';
import { Loaded, type ThenReload } from '../../ui/loaded.js';
import { Notice } from '../../ui/notice.js';
import { dayAndTime } from '../../ui/time.js';
import { asSentence } from '../../ui/use-task.js';
import { type Answer, call, runJob } from '../api.js';
import { Tiles } from '../tiles.js';
import { firstValues, TestedForm } from './tested-form.js';

interface DirectoryFormProps {
  kind: ProviderKind;
  saved: DirectoryStatus | null;
  onSaved(): Promise<void>;
  onCancel(): void;
}

function DirectoryForm({ kind, saved, onSaved, onCancel }: DirectoryFormProps): JSX.Element {
  const own = saved?.kind === kind.kind ? saved : undefined;
  const [settings, setSettings] = useState(() => firstValues(kind.fields, own?.settings));
  const input = { kind: kind.kind, settings };
  return (
    <Section title={kind.label} lead={kind.summary}>
      <TestedForm
        fields={kind.fields}
        values={settings}
        secretsSet={own?.secretsSet}
        onChange={setSettings}
        test={() => call('testDirectory', input)}
        save={() => call('saveDirectory', input).then(onSaved)}
        onCancel={onCancel}
      />
    </Section>
  );
}

/** What a read has changed or, if it waits, would change. */
function Outcome({ synced, accept }: { synced: Synced; accept(): Promise<void> }): JSX.Element {
  const { changed, changes, suspended, readmitted, readdressed, held, notes } = synced;
  if (!changed) return <Notice tone="good">The directory has nothing new.</Notice>;
  const counts = {
    Added: changes.peopleAdded,
    Renamed: changes.peopleRenamed,
    'New address': readdressed.count,
    Suspended: suspended.count,
    Back: readmitted.count,
    'Ties added': changes.tiesAdded,
    'Ties removed': changes.tiesRemoved,
  };
  const more = suspended.count > suspended.ids.length ? ', and others' : '';
  return (
    <Section title={held ? 'What this read would change' : 'What this read changed'}>
      <Tiles of={Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0))} />
      {suspended.count > 0 && (
        <p>
          {held ? 'To be suspended' : 'Suspended'}: {suspended.ids.map(inline).join(', ')}
          {more}.
        </p>
      )}
      {notes.length > 0 && (
        <ul class="points">
          {notes.map((note) => (
            <li key={note}>{asSentence(plain(note))}</li>
          ))}
        </ul>
      )}
      {held && (
        <div class="row end">
          <ConfirmButton
            kind="danger"
            run={accept}
            question={`Suspend ${counted(suspended.count, 'person', 'people')}?`}
            consequence="Their devices, badges and ties stop counting. They come back when the directory lists them again."
            yes="Suspend them"
          >
            Go ahead
          </ConfirmButton>
        </div>
      )}
    </Section>
  );
}

interface CurrentProps {
  status: DirectoryStatus;
  thenReload: ThenReload;
  onEdit(): void;
}

function Current({ status, thenReload, onEdit }: CurrentProps): JSX.Element {
  const { label, nextAt, success, failure, failing } = status;
  const [synced, setSynced] = useState<Synced>();
  const read = (accepted = 0): Promise<void> => {
    const options = {
      headers: { 'X-Accepted': String(accepted) },
      signal: new AbortController().signal,
      onProgress() {},
    };
    // Why it failed is in the status, which is fetched again either way.
    return runJob<Synced>('directory-sync', options).then(setSynced, () => setSynced(undefined));
  };
  const why = failure ? asSentence(plain(failure.message)) : '';
  const isHeld = failure?.code === 'held';
  return (
    <>
      <Section title="Your directory">
        <ul class="items">
          <Item
            icon={BookUser}
            title={label}
            lead={
              nextAt === null
                ? 'It is read only when you say'
                : `Next read ${nextAt > Date.now() ? dayAndTime(nextAt) : 'in a moment'}`
            }
          >
            <Button onClick={onEdit}>Change or test</Button>
            <ConfirmButton
              kind="danger"
              run={thenReload(() => call('removeDirectory', {}))}
              question="Remove the directory?"
              consequence="The ties that came from it stop counting. Its people stay, and leavers are no longer suspended."
              yes="Remove the directory"
            >
              Remove
            </ConfirmButton>
          </Item>
        </ul>
        <dl class="facts wide">
          <div>
            <dt>Last success</dt>
            <dd>
              {success
                ? asSentence(
                    `${dayAndTime(success.at)}, with ${counted(success.people, 'person', 'people')} and ${counted(success.ties, 'tie')}`,
                  )
                : 'None yet'}
            </dd>
          </div>
          <div>
            <dt>Last failure</dt>
            <dd>
              {failure ? `${asSentence(dayAndTime(failure.at))} ${failing ? '' : why}` : 'None'}
            </dd>
          </div>
        </dl>
        <Notice tone={isHeld ? 'warning' : 'error'}>
          {failing && why + (isHeld && !synced ? ' Read it now to see who, and to decide.' : '')}
        </Notice>
        <div class="row end">
          <ActionButton kind="primary" icon={RefreshCw} run={thenReload(() => read())}>
            Read it now
          </ActionButton>
        </div>
      </Section>
      {synced && (
        <Outcome synced={synced} accept={thenReload(() => read(synced.suspended.count))} />
      )}
    </>
  );
}

function Choices(props: Answer<'directory'> & { thenReload: ThenReload }): JSX.Element {
  const { kinds, status, thenReload } = props;
  const [editing, setEditing] = useState<ProviderKind>();
  if (editing) {
    const close = (): void => setEditing(undefined);
    const saved = (): Promise<void> => thenReload(() => {})().then(close);
    return <DirectoryForm kind={editing} saved={status} onSaved={saved} onCancel={close} />;
  }
  if (status) {
    const edit = (): void => setEditing(kinds.find(({ kind }) => kind === status.kind));
    return <Current status={status} thenReload={thenReload} onEdit={edit} />;
  }
  return (
    <Section title="Choose your directory" lead="The server only reads it, and never writes to it.">
      <ul class="items">
        {kinds.map((kind) => (
          <Item key={kind.kind} title={kind.label} lead={kind.summary}>
            <Button
              icon={Plus}
              aria-label={`Set up ${kind.label}`}
              onClick={() => setEditing(kind)}
            >
              Set up
            </Button>
          </Item>
        ))}
      </ul>
    </Section>
  );
}

export function Directory(): JSX.Element {
  return (
    <Page
      title="Directory"
      lead="The group follows your organisation: joiners are added, ties follow the chart, and leavers are suspended."
    >
      <Loaded from={() => call('directory', {})}>
        {(answer, thenReload) => <Choices {...answer} thenReload={thenReload} />}
      </Loaded>
    </Page>
  );
}
