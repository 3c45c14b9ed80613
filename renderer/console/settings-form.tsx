import { Check } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Form } from '../ui/form.js';
import { Icon } from '../ui/icon.js';

interface SettingsFormProps {
  /** What the fields hold. The form says "Saved" for as long as that is what was saved. */
  draft: object;
  save(): Promise<unknown>;
  children: ComponentChildren;
}

/** A form that stays on screen after it is sent. */
export function SettingsForm({ draft, save, children }: SettingsFormProps): JSX.Element {
  const [saved, setSaved] = useState<string>();
  const now = JSON.stringify(draft);
  const status = (
    <span class="saved" role="status">
      {saved === now && (
        <>
          <Icon of={Check} /> Saved
        </>
      )}
    </span>
  );
  return (
    <Form submit="Save" run={() => save().then(() => setSaved(now))} beside={status}>
      {children}
    </Form>
  );
}
