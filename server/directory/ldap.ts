// LDAP: Active Directory, OpenLDAP and their like.
import { X509Certificate } from 'node:crypto';
import { FilterParser, type Entry as Found } from 'ldapts';
import { z } from 'zod';
import { SoPaLError } from '../../protocol/errors.js';
import { field, line, longText, secret, text, toggle } from '../sign-in/sources/settings.js';
import { addressOf, nameOf } from '../sign-in/sources/source.js';
import type { Directory, Entry } from './directory.js';
import { withLdap } from './ldap-connection.js';

/** Within the limits that Active Directory and OpenLDAP come with. */
const PAGE_SIZE = 500;
const PEOPLE = '(|(&(objectCategory=person)(objectClass=user))(objectClass=inetOrgPerson))';
const ATTRIBUTES = `objectGUID entryUUID nsUniqueId displayName cn mail userPrincipalName company o
  manager userAccountControl accountExpires nsAccountLock pwdAccountLockedTime
  isCriticalSystemObject`.split(/\s+/);
/** From 1601, where Active Directory's clock starts, to 1970. */
const EPOCH_MS = 11_644_473_600_000;

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

/** The certificates in a text, with the line breaks that a form's field has taken out. */
function certificatesIn(pem: string): string[] {
  return [...pem.matchAll(/(-----BEGIN CERTIFICATE-----)([^-]+)(-----END CERTIFICATE-----)/g)].map(
    ([, begin, body, end]) =>
      `${begin}\n${body!.replace(/\s/g, '').replace(/.{1,64}/g, '$&\n')}${end}\n`,
  );
}

function isAuthority(pem: string): boolean {
  const found = certificatesIn(pem);
  return found.length > 0 && found.every((one) => succeeds(() => new X509Certificate(one)));
}

const settings = z.object({
  url: field(
    'url',
    { label: 'Address', help: 'Such as ldaps://dc.example.com. With ldap://, StartTLS is used.' },
    line().refine(
      (url) => /^ldaps?:\/\/[^/@?#]+\/?$/i.test(url) && URL.canParse(url),
      'must be such as ldaps://HOST or ldap://HOST:PORT',
    ),
  ),
  base: text({ label: 'Base', help: 'Where the people are, such as ou=Staff,dc=example,dc=com.' }),
  bindDn: text({
    label: 'Account',
    help: 'One that may read them: its distinguished name or, in Active Directory, name@domain.',
  }),
  // A file's first line, spaces and all. A blank one, which would bind as nobody, counts as missing.
  password: secret(
    { label: 'Password', help: "That account's." },
    longText().overwrite((password) => /.*\S.*/.exec(password)![0]),
  ),
  filter: text(
    { label: 'Filter', help: 'Which entries are people of the group.', advanced: true },
    line()
      .refine((filter) => succeeds(() => FilterParser.parseString(filter)), 'is no LDAP filter')
      .default(PEOPLE),
  ),
  authority: text(
    {
      label: 'Certificate authority',
      help: 'As PEM, if this system does not trust the one that signed for the directory.',
      advanced: true,
    },
    longText()
      .refine(isAuthority, 'must hold a certificate as PEM')
      .overwrite((pem) => certificatesIn(pem).join(''))
      .default(''),
  ),
  startTls: toggle(
    {
      label: 'StartTLS on this computer too',
      help: 'Elsewhere it is always used.',
      advanced: true,
    },
    false,
  ),
});

/** One spelling of a distinguished name: case, spaces and escapes differ (RFC 4514). */
function plainDn(dn: string): string {
  const unescaped = (_: string, hex?: string, char?: string): string =>
    (char ?? Buffer.from(hex!.replaceAll('\\', ''), 'hex').toString()).replace(
      /[,=+]/g,
      encodeURIComponent,
    );
  return dn
    .replace(/((?:\\[\da-f]{2})+)|\\(.)/gi, unescaped)
    .replace(/\s+/g, ' ')
    .replace(/ ?([,=+]) ?/g, '$1')
    .trim()
    .normalize('NFKC')
    .toLowerCase();
}

/** As Windows shows it: the first three parts are stored with their low bytes first. */
function guidOf(bytes: Buffer): string {
  const part = (from: number, to: number): Buffer => Buffer.from(bytes.subarray(from, to));
  return [
    part(0, 4).reverse(),
    part(4, 6).reverse(),
    part(6, 8).reverse(),
    part(8, 10),
    part(10, 16),
  ]
    .map((one) => one.toString('hex'))
    .join('-');
}

/** Its `manager` is still a distinguished name. Undefined for one of Windows' own accounts. */
function entryOf(found: Found): Entry | undefined {
  const values = new Map<string, (string | Buffer)[]>();
  for (const [name, value] of Object.entries(found)) {
    const list = Array.isArray(value) ? value : [value];
    if (list.length > 0) values.set(name.toLowerCase(), list);
  }
  const all = (name: string): string[] => values.get(name.toLowerCase())?.map(String) ?? [];
  const one = (name: string): string | undefined => all(name)[0];
  const isTrue = (name: string): boolean => one(name)?.toLowerCase() === 'true';
  if (isTrue('isCriticalSystemObject')) return undefined;

  const guid = values.get('objectguid')?.[0];
  const key =
    guid?.length === 16 ? guidOf(Buffer.from(guid)) : (one('entryUUID') ?? one('nsUniqueId'));
  if (!key) {
    const message =
      'the directory hides permanent IDs: let this account read objectGUID or entryUUID';
    throw new SoPaLError('directory-refused', message);
  }
  const expires = Number(one('accountExpires') ?? 0) / 10_000;
  return {
    key: key.toLowerCase(),
    name: nameOf(one('displayName'), one('cn')),
    addresses: [...all('mail'), ...all('userPrincipalName')].flatMap(
      (address) => addressOf(address.trim()) ?? [],
    ),
    company: nameOf(one('company'), one('o')),
    manager: one('manager'),
    disabled:
      (Number(one('userAccountControl')) & 2) !== 0 ||
      (expires > 0 && expires - EPOCH_MS < Date.now()) ||
      isTrue('nsAccountLock') ||
      // Any other time is a lock after wrong passwords, which passes.
      one('pwdAccountLockedTime') === '000001010000Z',
  };
}

export const ldap: Directory<typeof settings> = {
  label: 'LDAP or Active Directory',
  summary: 'Through an account that may read the people.',
  settings,
  read: ({ base, filter, ...login }, { signal }) =>
    withLdap(login, signal, async (client) => {
      const entries = new Map<string, Entry>();
      const keyByDn = new Map<string, string>();
      const reader = plainDn(login.bindDn);
      const pages = client.searchPaginated(base, {
        filter,
        attributes: ATTRIBUTES,
        explicitBufferAttributes: ['objectGUID'],
        paged: { pageSize: PAGE_SIZE },
        timeLimit: 0,
      });
      for await (const { searchEntries } of pages) {
        for (const found of searchEntries) {
          const [dn, entry] = [plainDn(found.dn), entryOf(found)];
          if (!entry || (dn === reader && entry.addresses.length === 0)) continue;
          entries.set(entry.key, entry);
          keyByDn.set(dn, entry.key);
        }
      }
      for (const entry of entries.values()) entry.manager &&= keyByDn.get(plainDn(entry.manager));
      return [...entries.values()];
    }),
};
