import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ProviderKind } from '../../../server/sign-in/provider-settings.js';
import type { ProviderSummary } from '../../../server/sign-in/providers.js';
import { CopyButton } from '../../ui/action-button.js';
import { TextField } from '../../ui/fields.js';
import { Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { type Answer, call } from '../api.js';
import { firstValues, TestedForm } from './tested-form.js';

export interface Editing {
  id: string;
  kind: ProviderKind;
  saved?: ProviderSummary;
}

function Redirect({ label, address }: { label: string; address: string }): JSX.Element {
  return (
    <Notice action={<CopyButton text={address}>Copy</CopyButton>}>
      {label}:<br />
      <code>{address}</code>
    </Notice>
  );
}

interface ProviderFormProps
  extends Editing,
    Pick<Answer<'providers'>, 'redirectUris' | 'redirectWarning'> {
  onSaved(): Promise<void>;
  onCancel(): void;
}

/** A form made from the provider's own description of its settings. */
export function ProviderForm(props: ProviderFormProps): JSX.Element {
  const { id, kind, saved, redirectUris, redirectWarning, onSaved, onCancel } = props;
  const [label, setLabel] = useState(saved?.label ?? kind.label);
  const [settings, setSettings] = useState(() => firstValues(kind.fields, saved?.settings));
  const input = { id, kind: kind.kind, label, settings };
  return (
    <Section title={kind.label} lead={kind.summary}>
      {settings.returnTo === 'device' && (
        <Redirect
          address={redirectUris.device.replace('127.0.0.1', String(settings.loopbackHost))}
          label="Register this redirect address with the provider"
        />
      )}
      <Redirect
        address={redirectUris.server}
        label={
          settings.returnTo === 'device'
            ? 'And this one, if people will sign in by phone'
            : 'Register this redirect address with the provider'
        }
      />
      {redirectWarning && <Notice tone="warning">{redirectWarning}</Notice>}
      <TestedForm
        fields={kind.fields}
        values={settings}
        secretsSet={saved?.secretsSet}
        onChange={setSettings}
        test={() => call('testProvider', input)}
        save={() => call('saveProvider', input).then(onSaved)}
        onCancel={onCancel}
      >
        <TextField
          label="Label"
          hint="What people see on the sign-in button."
          maxLength={60}
          value={label}
          onChange={setLabel}
        />
      </TestedForm>
    </Section>
  );
}
