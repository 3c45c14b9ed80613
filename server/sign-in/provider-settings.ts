// A provider's settings: its source's own, and those that every provider has.
import type { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import { SOURCES } from './sources/index.js';
import {
  choice,
  type Field,
  fieldsOf,
  line,
  list,
  parseSettings,
  type SettingValue,
} from './sources/settings.js';
import type { Source } from './sources/source.js';

export interface ProviderKind {
  kind: string;
  label: string;
  summary: string;
  fields: Field[];
}

export interface ProviderSettings extends Record<string, SettingValue | undefined> {
  admit: 'roster' | 'domains' | 'anyone';
  domains: string[];
  /** Absent where the provider can only send the browser back to the server. */
  returnTo?: 'device' | 'server';
  loopbackHost?: string;
}

const admission = {
  admit: choice(
    { label: 'Who may join', help: 'Members can link an account whatever is chosen here.' },
    {
      roster: 'People whom you have imported or added, by verified e-mail address',
      domains: 'Anyone with a verified e-mail address in the domains below',
      anyone: 'Anyone who can sign in at this provider',
    },
  ),
  domains: list(
    { label: 'Domains', help: 'Such as example.com. A subdomain needs its own entry.' },
    line()
      .overwrite((domain) => domain.replace(/^@/, ''))
      .regex(/^([\p{L}\p{N}-]+\.)+[\p{L}\p{N}-]+$/u, 'must hold domains such as example.com'),
  ),
};

const returnTo = choice(
  {
    label: 'After sign-in, the browser goes to',
    help: "Phones always go to the server's address, so register that for them.",
  },
  {
    device: "The member's computer",
    server: 'The server, which needs a certificate that browsers trust',
  },
);

function loopbackHost(usual: string): z.ZodType<string> {
  const help = 'As in the redirect address that you registered.';
  return choice(
    { label: "Name of the member's computer", help, advanced: true },
    { [usual]: usual, '127.0.0.1': '127.0.0.1', localhost: 'localhost' },
  );
}

/** By which name a provider sends the browser back to a member's computer. */
export function loopbackHostOf(provider: {
  kind: string;
  settings: { loopbackHost?: unknown };
}): string {
  return String(provider.settings.loopbackHost ?? sourceOf(provider.kind).loopback ?? '127.0.0.1');
}

/** @throws {SoPaLError} `bad-setting`. */
export function sourceOf(kind: string): Source {
  const source = SOURCES.get(kind);
  if (source) return source;
  const kinds = [...SOURCES.keys()].join(', ');
  const message = `there is no kind of provider ${JSON.stringify(kind)}; there are ${kinds}`;
  throw new SoPaLError('bad-setting', message);
}

export function schemaOf(kind: string): z.ZodObject {
  const { settings, loopback } = sourceOf(kind);
  const returning = loopback && { returnTo, loopbackHost: loopbackHost(loopback) };
  return settings.extend({ ...admission, ...returning });
}

export function providerKinds(): ProviderKind[] {
  return [...SOURCES].map(([kind, { label, summary }]) => ({
    kind,
    label,
    summary,
    fields: fieldsOf(schemaOf(kind)),
  }));
}

/** @throws {SoPaLError} `bad-setting`. */
export function checkSettings(kind: string, input: Record<string, unknown>): ProviderSettings {
  const settings = parseSettings(schemaOf(kind), input) as ProviderSettings;
  if (settings.admit === 'domains' && settings.domains.length === 0) {
    throw new SoPaLError('bad-setting', 'the setting domains is missing');
  }
  if (settings.admit !== 'domains' && settings.domains.length > 0) {
    const message = 'the setting domains counts only when admit is "domains": set that or empty it';
    throw new SoPaLError('bad-setting', message);
  }
  return settings;
}
