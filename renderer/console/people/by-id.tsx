// The dialogs for someone who need not be in the list.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { inline } from '../../../device/wording.js';
import type { RosterEntry } from '../../../server/console/roster.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { Choice, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Notice } from '../../ui/notice.js';
import { call } from '../api.js';

const WISHES = [
  {
    value: 'erase',
    label: 'Erase them',
    hint: 'Deletes their name, ties and devices for good, and keeps them out of later imports.',
  },
  {
    value: 'readmit',
    label: 'Let them back in',
    hint: 'For someone who was erased or removed. An import or a sign-in can then add them again.',
  },
];

export function AddDialog(props: {
  onAdded(person: RosterEntry): Promise<void>;
  onClose(): void;
}): JSX.Element {
  const [id, setId] = useState('');
  const [name, setName] = useState('');
  const add = async (): Promise<void> =>
    props.onAdded({
      id: await call('addPerson', { id, name }),
      name: name.trim() || null,
      joinedAt: null,
    });
  return (
    <Dialog title="Add a person" onClose={props.onClose}>
      <Form
        submit="Add and invite"
        run={add}
        beside={<Button onClick={props.onClose}>Cancel</Button>}
      >
        <TextField
          label="E-mail address or ID"
          hint="Use what your files call them, so that their ties find them."
          required
          value={id}
          onChange={setId}
        />
        <TextField label="Name (optional)" value={name} onChange={setName} />
      </Form>
    </Dialog>
  );
}

export function EraseDialog({ onClose }: { onClose(): void }): JSX.Element {
  const [id, setId] = useState('');
  const [wish, setWish] = useState('erase');
  const [outcome, setOutcome] = useState<{ tone: 'good' | 'warning'; text: string }>();
  const run = async (): Promise<void> => {
    if (wish === 'readmit') {
      const was = await call('readmit', { id });
      const text =
        was === 'erased'
          ? `Imports will no longer skip ${inline(id)}.`
          : `${inline(id)} is no longer shut out.`;
      return setOutcome({ tone: 'good', text });
    }
    const found = await call('erase', { id });
    const what = found ? 'Erased.' : 'Nobody in the group has that ID: check its spelling.';
    setOutcome({
      tone: found ? 'good' : 'warning',
      text: `${what} Imports will skip ${inline(id)}.`,
    });
  };
  return (
    <Dialog title="Erase on request" onClose={onClose}>
      {outcome ? (
        <Form submit="Done" run={onClose}>
          <Notice tone={outcome.tone}>{outcome.text}</Notice>
        </Form>
      ) : (
        <Form
          submit={wish === 'erase' ? 'Erase' : 'Let back in'}
          run={run}
          beside={<Button onClick={onClose}>Cancel</Button>}
        >
          <TextField
            label="E-mail address or ID"
            hint="Only a keyed hash of it is kept, so there is no list of erased people."
            required
            value={id}
            onChange={setId}
          />
          <Choice label="What they ask for" value={wish} options={WISHES} onChange={setWish} />
        </Form>
      )}
    </Dialog>
  );
}
