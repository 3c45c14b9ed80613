// A form's fields, drawn from a provider's or a directory's own description of its settings.
import { PlugZap } from 'lucide';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plain } from '../../../device/wording.js';
import type { Field, SettingValue } from '../../../server/sign-in/sources/settings.js';
import { ActionButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Select, Switch, TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';

type Values = Record<string, SettingValue>;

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

/** What was saved, or else the defaults. */
export function firstValues(fields: Field[], saved: Values = {}): Values {
  return Object.fromEntries(
    fields.map(({ name, default: usual }) => [name, saved[name] ?? usual ?? '']),
  );
}

interface TestedFormProps {
  fields: Field[];
  values: Values;
  secretsSet: string[] | undefined;
  onChange(update: (earlier: Values) => Values): void;
  test(): Promise<{ ok: boolean; message: string }>;
  save(): Promise<void>;
  onCancel(): void;
  /** Fields that come first. */
  children?: ComponentChildren;
}

export function TestedForm(props: TestedFormProps): JSX.Element {
  const { fields, values, secretsSet = [], onChange, save, onCancel, children } = props;
  const [tested, setTested] = useState<{ ok: boolean; message: string; of: Values }>();
  const test = async (): Promise<void> => {
    setTested(undefined);
    setTested({ ...(await props.test()), of: values });
  };
  const shown = (advanced: boolean): JSX.Element[] =>
    fields
      .filter((field) => Boolean(field.advanced) === advanced)
      .map((field) => (
        <Setting
          key={field.name}
          field={field}
          value={values[field.name]!}
          stored={secretsSet.includes(field.name)}
          onChange={(value) => onChange((earlier) => ({ ...earlier, [field.name]: value }))}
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
    <Form submit="Save" run={save} beside={buttons}>
      {children}
      {shown(false)}
      {shown(true).length > 0 && (
        <details>
          <summary>Advanced</summary>
          <div class="stack">{shown(true)}</div>
        </details>
      )}
      {tested?.of === values && (
        <Notice tone={tested.ok ? 'good' : 'error'}>{asSentence(plain(tested.message))}</Notice>
      )}
    </Form>
  );
}
