import type { JSX } from 'preact';
import { Choice } from '../../ui/fields.js';
import { reachOptions } from './reach.js';

const HINTS = [
  undefined,
  'They always see it, as they could tell anyway.',
  'People with whom you have someone in common.',
];

interface NameChoiceProps {
  maxLength: number;
  value: number;
  onChange(value: number): void;
}

export function NameChoice({ maxLength, value, onChange }: NameChoiceProps): JSX.Element {
  return (
    <>
      <Choice
        label="Who may see your name"
        value={Math.min(value, maxLength)}
        options={reachOptions(maxLength, value).map((it) => ({ ...it, hint: HINTS[it.value] }))}
        onChange={onChange}
      />
      <small>Only your direct ties also see your ID, which may be your email address.</small>
    </>
  );
}
