// Settings on the command line, a provider's or a directory's.
import { readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { tabulate } from '../../main/terminal-text.js';
import { wrapError } from '../../protocol/errors.js';
import type { ProviderKind } from '../../server/sign-in/provider-settings.js';
import type { Field } from '../../server/sign-in/sources/settings.js';
import { print } from '../output.js';

type Pairs = [name: string, value: string][];

export interface SettingFlags {
  set?: Pairs;
  setFile?: Pairs;
}

function pairs(text: string, earlier: Pairs = []): Pairs {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must have the form name=value.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

/** Windows PowerShell writes its files as UTF-16. */
function readValue(path: string): string {
  try {
    const bytes = readFileSync(path === '-' ? 0 : path);
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(
      bytes,
    );
  } catch (error) {
    throw wrapError('unreadable-file', `cannot read ${path}`, error);
  }
}

export function withSettingFlags(command: Command): Command {
  return command
    .option('--set <name=value>', 'a setting (repeatable)', pairs)
    .option('--set-file <name=path>', 'a secret setting, from a file; - is standard input', pairs);
}

export function settingsIn({ set = [], setFile = [] }: SettingFlags): Record<string, string> {
  return Object.fromEntries([...set, ...setFile.map(([name, path]) => [name, readValue(path)])]);
}

function describeField({ name, label, help, required, choices, default: usual }: Field): string[] {
  const values = choices ? ` One of ${choices.map(({ value }) => value).join(', ')}.` : '';
  const fallback = String(usual ?? '') && ` Default: ${usual}.`;
  return [`  ${name}${required ? '' : '?'}`, `${label}. ${help}${values}${fallback}`];
}

export function printKinds(kinds: ProviderKind[]): void {
  for (const { kind, label, summary, fields } of kinds) {
    const heading = `${kind}: ${label}. ${summary}`;
    for (const line of [heading, ...tabulate(fields.map(describeField)), '']) print(line);
  }
}
