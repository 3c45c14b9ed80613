import { ImageUp } from 'lucide';
import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { Button } from '../../ui/button.js';
import { attempt } from '../../ui/failures.js';
import { TextField } from '../../ui/fields.js';
import { Icon } from '../../ui/icon.js';
import { type Answer, call } from '../api.js';
import { SettingsForm } from '../settings-form.js';

const LOGO_TYPES = ['image/png', 'image/jpeg', 'image/webp', 'image/svg+xml'];
const LOGO_BYTES = 500_000;

async function dataUrlOf(file: File): Promise<string> {
  if (!LOGO_TYPES.includes(file.type) || file.size > LOGO_BYTES) {
    throw new Error('a logo is a PNG, JPEG, WebP or SVG file of up to 500 kB');
  }
  const bytes = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) =>
    String.fromCharCode(byte),
  );
  const src = `data:${file.type};base64,${btoa(bytes.join(''))}`;
  await Object.assign(new Image(), { src })
    .decode()
    .catch(() => {
      throw new Error('that picture is damaged');
    });
  return src;
}

export function EventForm({ event }: { event: Answer<'event'> }): JSX.Element {
  const [draft, setDraft] = useState(event);
  const colourId = useId();
  const change = (part: Partial<typeof event>): void =>
    setDraft((earlier) => ({ ...earlier, ...part }));
  const choose = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const file = currentTarget.files?.[0];
    if (file) void attempt(async () => change({ logo: await dataUrlOf(file) }));
    currentTarget.value = '';
  };
  return (
    <SettingsForm draft={draft} save={() => call('saveEvent', draft)}>
      <div class="columns">
        <TextField
          label="Name of the event"
          required
          maxLength={100}
          value={draft.name}
          onChange={(name) => change({ name })}
        />
        <div class="field">
          <label for={colourId}>Colour</label>
          <input
            id={colourId}
            type="color"
            value={draft.colour}
            onInput={({ currentTarget }) => change({ colour: currentTarget.value })}
          />
        </div>
        <TextField
          label="PIN"
          hint="Staff type it to leave a kiosk."
          required
          value={draft.pin}
          onChange={(pin) => change({ pin })}
        />
      </div>
      <div class="row wrap">
        {draft.logo && <img class="event-logo" src={draft.logo} alt="The event’s logo" />}
        <label class="button chooser">
          <Icon of={ImageUp} /> {draft.logo ? 'Choose another logo' : 'Choose a logo'}
          <input class="sr-only" type="file" accept={LOGO_TYPES.join()} onChange={choose} />
        </label>
        {draft.logo && (
          <Button kind="quiet" onClick={() => change({ logo: null })}>
            Remove the logo
          </Button>
        )}
      </div>
    </SettingsForm>
  );
}
