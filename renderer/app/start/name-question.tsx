import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { inline } from '../../../device/wording.js';
import { Form } from '../../ui/form.js';
import { Sheet } from '../../ui/layout.js';
import { actions, type ScreenProps } from '../api.js';
import { NameChoice } from '../parts/name-choice.js';

/** The one question that ends joining. */
export function NameQuestion({ state, member }: Omit<ScreenProps, 'go'>): JSX.Element {
  const [showNameWithin, choose] = useState(state.settings.showNameWithin);
  return (
    <Sheet
      title="Who may see your name?"
      lead={`You are in ${inline(member.group)} as ${inline(member.name)}. Anyone further away sees a made-up name instead. You can change this at any time.`}
    >
      <Form submit="Continue" run={() => actions.answerNameQuestion({ showNameWithin })}>
        <NameChoice maxLength={member.maxLength} value={showNameWithin} onChange={choose} />
      </Form>
    </Sheet>
  );
}
