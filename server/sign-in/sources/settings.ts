// Builders for a provider's settings. Each gives a schema that also describes its form field.
import { z } from 'zod';
import { SoPaLError } from '../../../protocol/errors.js';

export type SettingValue = string | boolean | string[];

/** What a form needs to ask for one setting. */
export interface Field {
  name: string;
  label: string;
  help: string;
  /** A `list` is an array of strings and a `switch` a boolean; the others are strings. */
  type: 'text' | 'secret' | 'url' | 'list' | 'switch' | 'choice';
  required: boolean;
  default?: SettingValue;
  /** Rarely changed: a form may fold it away. */
  advanced?: boolean;
  choices?: { value: string; label: string }[];
}

type Wording = Pick<Field, 'label' | 'help' | 'advanced'>;

const described = new WeakMap<object, Omit<Field, 'name' | 'required' | 'default'>>();

export function field<Schema extends z.ZodType>(
  type: Field['type'],
  wording: Wording & Pick<Field, 'choices'>,
  schema: Schema,
): Schema {
  described.set(schema, { type, ...wording });
  return schema;
}

/** Text as it is, such as a whole file. */
export function longText(): z.ZodString {
  return z
    .string({ error: ({ input }) => (input === undefined ? 'is missing' : 'must be text') })
    .max(50_000, 'is too long');
}

/** One line of text, without the spaces that pasting adds. */
export function line(): z.ZodString {
  return longText().trim().max(2000, 'is too long');
}

export function text(wording: Wording, schema: z.ZodType<string> = line()): z.ZodType<string> {
  return field('text', wording, schema);
}

export function secret(wording: Wording, schema: z.ZodType<string> = line()): z.ZodType<string> {
  return field('secret', wording, schema);
}

export function isThisComputer(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(hostname);
}

/** Whether secrets may be sent to `address`: over TLS, or within this computer. */
export function isSafeUrl(address: string): boolean {
  if (!z.url().safeParse(address).success) return false;
  const { protocol, hostname, username } = new URL(address);
  const local = isThisComputer(hostname);
  return username === '' && (protocol === 'https:' || (protocol === 'http:' && local));
}

/** A base address. It comes out with no slash at its end. */
export function url(wording: Wording, fallback?: string): z.ZodType<string> {
  const schema = line()
    .refine(isSafeUrl, 'must start with https:// (http:// will do for this computer only)')
    .refine((address) => !/[?#]/.test(address), 'must have no ? or # in it')
    .overwrite((address) => address.replace(/\/+$/, ''));
  return field('url', wording, fallback === undefined ? schema : schema.default(fallback));
}

/** Takes an array, or text with commas or spaces between the items. Lower-cases them. */
export function list(wording: Wording, item: z.ZodString, least = 0): z.ZodType<string[]> {
  const split = (value: unknown): unknown =>
    typeof value === 'string' ? value.split(/[\s,;]+/).filter(Boolean) : (value ?? []);
  const items = z.array(item.toLowerCase(), 'must be a list').min(least, 'is missing');
  return field('list', wording, z.preprocess(split, items));
}

export function toggle(wording: Wording, fallback: boolean): z.ZodType<boolean> {
  const schema = z.union([z.boolean(), z.stringbool()], 'must be true or false');
  return field('switch', wording, schema.default(fallback));
}

/** One of the keys of `labels`; the first is the default. */
export function choice<Value extends string>(
  wording: Wording,
  labels: Record<Value, string>,
): z.ZodType<Value> {
  const values = Object.keys(labels) as Value[];
  const choices = values.map((value) => ({ value, label: labels[value] }));
  const schema = z.literal(values, `must be one of ${values.join(', ')}`);
  return field('choice', { ...wording, choices }, schema.default(values[0] as never));
}

export function fieldsOf(settings: z.ZodObject): Field[] {
  return Object.entries(settings.shape).map(([name, schema]) => {
    const unset = z.safeParse(schema, undefined);
    const fallback = unset.success ? { default: unset.data as SettingValue } : {};
    return { name, ...described.get(schema)!, required: !unset.success, ...fallback };
  });
}

/**
 * Checks what an operator entered. A blank value stands for the default.
 * @throws {SoPaLError} `bad-setting`, naming the setting but never quoting its value.
 */
export function parseSettings<Settings extends z.ZodObject>(
  settings: Settings,
  input: Record<string, unknown>,
): z.output<Settings> {
  const names = Object.keys(settings.shape);
  const unknown = Object.keys(input).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = `there is no setting ${JSON.stringify(unknown)}; there are ${names.join(', ')}`;
    throw new SoPaLError('bad-setting', message);
  }
  const given = Object.entries(input).map(([name, value]) => [
    name,
    isBlank(value) ? undefined : value,
  ]);
  const result = settings.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  throw new SoPaLError('bad-setting', `the setting ${String(path[0])} ${message}`);
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && !value.trim());
}
