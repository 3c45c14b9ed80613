import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { inline } from '../../../device/wording.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { call } from '../api.js';

export function MergeDialog({ id, onClose }: { id: string; onClose(): void }): JSX.Element {
  const [other, setOther] = useState('');
  return (
    <Dialog title="Merge a duplicate" onClose={onClose}>
      <Form
        submit="Merge them"
        run={() => call('merge', { id, other }).then(onClose)}
        beside={<Button onClick={onClose}>Cancel</Button>}
      >
        <p>
          For someone who is listed twice. <strong>{inline(id)}</strong> keeps their ID and name,
          and gets the duplicate’s ties, devices and badge. This cannot be undone.
        </p>
        <TextField
          label="The duplicate’s address or ID"
          required
          value={other}
          onChange={setOther}
        />
      </Form>
    </Dialog>
  );
}
