import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';

interface Labelled {
  label: string;
  hint?: ComponentChildren;
  disabled?: boolean;
}

interface TextFieldProps extends Labelled {
  value: string;
  onChange(value: string): void;
  placeholder?: string;
  required?: boolean;
  maxLength?: number;
  /** More than one makes it a text area. */
  rows?: number;
  secret?: boolean;
  /** The user's own address, which a phone has a keyboard for and can fill in. */
  ownEmail?: boolean;
}

export function TextField(props: TextFieldProps): JSX.Element {
  const { label, hint, onChange, rows, secret, ownEmail, ...rest } = props;
  const id = useId();
  const shared = {
    ...rest,
    id,
    autocomplete: ownEmail ? 'email' : 'off',
    inputMode: ownEmail ? 'email' : undefined,
    spellcheck: false,
    'aria-describedby': hint ? `${id}-hint` : undefined,
    onInput: (event: Event) => onChange((event.target as HTMLInputElement).value),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {rows && <textarea rows={rows} {...shared} />}
      {!rows && (secret ? <input type="password" {...shared} /> : <input {...shared} />)}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export interface Option<Value> {
  value: Value;
  label: string;
  hint?: string;
}

interface ChoiceProps<Value> extends Labelled {
  value: Value;
  options: Option<Value>[];
  onChange(value: Value): void;
}

export function Select<Value>(props: ChoiceProps<Value>): JSX.Element {
  const { label, hint, value, options, disabled, onChange } = props;
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={String(value)}
        disabled={disabled}
        onChange={(event) => onChange(options[event.currentTarget.selectedIndex]!.value)}
      >
        {options.map((option) => (
          <option key={option.label} value={String(option.value)}>
            {option.label}
          </option>
        ))}
      </select>
      {hint && <small>{hint}</small>}
    </div>
  );
}

/** Radio buttons as a stack of cards. `label` names the group for screen readers alone. */
export function Choice<Value>(props: ChoiceProps<Value>): JSX.Element {
  const { label, value, options, disabled, onChange } = props;
  const name = useId();
  return (
    <fieldset class="choice" disabled={disabled}>
      <legend class="sr-only">{label}</legend>
      {options.map((option) => (
        <label key={option.label}>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          <span>
            {option.label}
            {option.hint && <small>{option.hint}</small>}
          </span>
        </label>
      ))}
    </fieldset>
  );
}

interface SwitchProps extends Labelled {
  checked: boolean;
  onChange(checked: boolean): void;
}

export function Switch({ label, hint, checked, disabled, onChange }: SwitchProps): JSX.Element {
  const id = useId();
  return (
    <div class="switch">
      <div class="grow">
        <label for={id}>{label}</label>
        {hint && <small id={`${id}-hint`}>{hint}</small>}
      </div>
      <input
        id={id}
        type="checkbox"
        role="switch"
        checked={checked}
        aria-checked={checked}
        aria-describedby={hint ? `${id}-hint` : undefined}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
    </div>
  );
}
