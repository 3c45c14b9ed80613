import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Card } from '../../../device/contracts/app.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Section } from '../../ui/layout.js';
import { Loaded } from '../../ui/loaded.js';
import { actions } from '../api.js';

export const CARD_FIELDS: [keyof Card, string][] = [
  ['desk', 'Desk'],
  ['phone', 'Phone'],
  ['workingOn', 'Working on'],
];

function CardForm({ first }: { first: Card }): JSX.Element {
  const [card, setCard] = useState(first);
  const [saved, setSaved] = useState<Card>();
  const save = (): Promise<void> => actions.saveCard(card).then(() => setSaved(card));
  return (
    <Form
      submit="Save my card"
      run={save}
      beside={<small role="status">{saved === card && 'Saved'}</small>}
    >
      <div class="columns">
        {CARD_FIELDS.map(([field, label]) => (
          <TextField
            key={field}
            label={label}
            value={card[field]}
            onChange={(value) => setCard((now) => ({ ...now, [field]: value }))}
          />
        ))}
      </div>
    </Form>
  );
}

export function MyCard(): JSX.Element {
  return (
    <Section
      title="My card"
      lead="The group’s server keeps it, and gives it to your direct ties only."
    >
      <Loaded from={actions.myCard}>{(card) => <CardForm first={card} />}</Loaded>
    </Section>
  );
}
