import { PlugZap } from 'lucide';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plain } from '../../../device/wording.js';
import type { ProviderKind } from '../../../server/sign-in/provider-settings.js';
import type { ProviderSummary } from '../../../server/sign-in/providers.js';
import type { Field, SettingValue } from '../../../server/sign-in/sources/settings.js';
import { ActionButton, CopyButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Select, Switch, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Section } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { type Answer, call } from '../api.js';

export interface Editing {
  id: string;
  kind: ProviderKind;
  saved?: ProviderSummary;
}

interface SettingProps {
  field: Field;
  value: SettingValue;
  /** Whether the server holds a secret for it, which it never sends back. */
  stored: boolean;
  onChange(value: SettingValue): void;
}

function Setting({ field, value, stored, onChange }: SettingProps): JSX.Element {
  const shared = { label: field.label, hint: field.help, onChange };
  if (field.type === 'switch') return <Switch {...shared} checked={value === true} />;
  if (field.choices) return <Select {...shared} value={String(value)} options={field.choices} />;
  return (
    <TextField
      {...shared}
      secret={field.type === 'secret'}
      required={field.required && !stored}
      placeholder={stored ? 'Stored. Leave this empty to keep it.' : undefined}
      value={Array.isArray(value) ? value.join(', ') : String(value)}
    />
  );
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
  const [settings, setSettings] = useState(() =>
    Object.fromEntries(
      kind.fields.map(({ name, default: usual }) => [name, saved?.settings[name] ?? usual ?? '']),
    ),
  );
  const [tested, setTested] = useState<Answer<'testProvider'> & { of: object }>();
  const input = { id, kind: kind.kind, label, settings };
  const test = async (): Promise<void> => {
    setTested(undefined);
    setTested({ ...(await call('testProvider', input)), of: settings });
  };
  const fields = (advanced: boolean): JSX.Element[] =>
    kind.fields
      .filter((field) => Boolean(field.advanced) === advanced)
      .map((field) => (
        <Setting
          key={field.name}
          field={field}
          value={settings[field.name]!}
          stored={saved?.secretsSet.includes(field.name) ?? false}
          onChange={(value) => setSettings((earlier) => ({ ...earlier, [field.name]: value }))}
        />
      ));
  const buttons = (
    <>
      <ActionButton icon={PlugZap} run={test}>
        Test
      </ActionButton>
      <span class="grow" />
      <Button onClick={onCancel}>Cancel</Button>
    </>
  );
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
      <Form submit="Save" run={() => call('saveProvider', input).then(onSaved)} beside={buttons}>
        <TextField
          label="Label"
          hint="What people see on the sign-in button."
          maxLength={60}
          value={label}
          onChange={setLabel}
        />
        {fields(false)}
        {fields(true).length > 0 && (
          <details>
            <summary>Advanced</summary>
            <div class="stack">{fields(true)}</div>
          </details>
        )}
        {tested?.of === settings && (
          <Notice tone={tested.ok ? 'good' : 'error'}>{asSentence(plain(tested.message))}</Notice>
        )}
      </Form>
    </Section>
  );
}
