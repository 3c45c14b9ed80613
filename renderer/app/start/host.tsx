import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LIMITS } from '../../../device/contracts/app.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Sheet } from '../../ui/layout.js';
import { actions } from '../api.js';
import { startOnInvite } from '../frame.js';

export function Host({ back }: { back: ComponentChildren }): JSX.Element {
  const [group, setGroup] = useState('');
  const [name, setName] = useState('');
  const [email, setEmail] = useState('');
  const host = (): Promise<void> => {
    startOnInvite();
    return actions.host({ group, name, email });
  };
  const short = { required: true, maxLength: LIMITS.name };
  return (
    <Sheet
      title="Host a group"
      lead="This computer will keep the list of who knows whom. The others need to reach it about once a day."
    >
      <Form submit="Start the group" run={host} beside={back}>
        <TextField label="Name of the group" {...short} value={group} onChange={setGroup} />
        <TextField label="Your name" {...short} value={name} onChange={setName} />
        <TextField
          label="Your e-mail address (optional)"
          hint="It lets an org chart or team list that you import recognise you."
          value={email}
          onChange={setEmail}
        />
      </Form>
    </Sheet>
  );
}
