// Debian's slapd on loopback, with sample people in it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from 'ldapts';

const SLAPD = '/usr/sbin/slapd';
export const SUFFIX = 'dc=example,dc=com';
export const BASE = `ou=people,${SUFFIX}`;
const ROOT = `cn=root,${SUFFIX}`;
/** It starts and ends with a space, as a password may. */
export const PASSWORD = ' sample secret ';
const READER = `cn=reader,${SUFFIX}`;

/** What Active Directory has beyond the usual schemas, under the same numbers. */
const WINDOWS_SCHEMA = `
attributetype ( 1.2.840.113556.1.4.2 NAME 'objectGUID' SYNTAX 1.3.6.1.4.1.1466.115.121.1.40 )
attributetype ( 1.2.840.113556.1.4.8 NAME 'userAccountControl' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )
attributetype ( 1.2.840.113556.1.4.159 NAME 'accountExpires' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 )
attributetype ( 1.2.840.113556.1.4.656 NAME 'userPrincipalName' SUP name )
attributetype ( 1.2.840.113556.1.4.782 NAME 'objectCategory' SUP name )
attributetype ( 1.2.840.113556.1.4.868 NAME 'isCriticalSystemObject' SYNTAX 1.3.6.1.4.1.1466.115.121.1.7 )
objectclass ( 1.2.840.113556.1.5.9 NAME 'user' SUP top STRUCTURAL MUST cn )`;

export const dnOf = (uid: string): string => `uid=${uid},${BASE}`;

type Attributes = Record<string, string | Buffer | string[] | undefined>;

export function employee(uid: string, manager?: string, more: Attributes = {}): Attributes {
  const [cn, mail] = [uid[0]!.toUpperCase() + uid.slice(1), `${uid}@example.com`];
  const chart = { manager: manager && dnOf(manager) };
  return { dn: dnOf(uid), objectClass: 'inetOrgPerson', uid, cn, sn: cn, mail, ...chart, ...more };
}

function ldifOf(entry: Attributes): string {
  const lines = Object.entries(entry).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => `${name}:: ${Buffer.from(value).toString('base64')}\n`),
  );
  return `${lines.join('')}\n`;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

interface Options {
  /** For all but its root. By default as Active Directory: 1,000 at a time, and no end to pages. */
  limits?: string;
  tls?: { cert: string; key: string };
}

export interface Slapd {
  /** What `admin directory set ldap` needs. */
  settings: { url: string; base: string; bindDn: string; password: string };
  /** Served only with `tls`. */
  ldapsUrl: string;
  /** Runs `action` as the directory's administrator. */
  edit(action: (client: Client) => Promise<unknown>): Promise<void>;
  close(): Promise<void>;
}

export async function startSlapd(people: Attributes[], options: Options = {}): Promise<Slapd> {
  const { limits = 'size=1000 size.prtotal=unlimited', tls } = options;
  const folder = mkdtempSync(join(tmpdir(), 'social-pal-slapd-'));
  const file = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  mkdirSync(join(folder, 'data'));
  const config = file(
    'slapd.conf',
    [
      ...['core', 'cosine', 'inetorgperson'].map(
        (name) => `include /etc/ldap/schema/${name}.schema`,
      ),
      WINDOWS_SCHEMA,
      'modulepath /usr/lib/ldap\nmoduleload back_mdb',
      tls ? `TLSCertificateFile ${file('cert', tls.cert)}` : '',
      tls ? `TLSCertificateKeyFile ${file('key', tls.key)}` : '',
      `database mdb\nmaxsize 1073741824\ndbnosync\ndirectory ${join(folder, 'data')}`,
      `suffix ${SUFFIX}\nrootdn ${ROOT}\nrootpw root\nlimits * ${limits}`,
      'access to * by users read by anonymous auth\n',
    ].join('\n'),
  );
  const entries = [
    { dn: SUFFIX, objectClass: 'domain', dc: 'example' },
    { dn: BASE, objectClass: 'organizationalUnit', ou: 'people' },
    { dn: READER, objectClass: 'person', cn: 'reader', sn: 'reader', userPassword: PASSWORD },
    ...people,
  ];
  const ldif = file('people.ldif', entries.map(ldifOf).join(''));
  execFileSync('/usr/sbin/slapadd', ['-q', '-f', config, '-l', ldif], { stdio: 'pipe' });

  const url = `ldap://127.0.0.1:${await freePort()}`;
  const ldapsUrl = `ldaps://127.0.0.1:${await freePort()}`;
  const urls = tls ? `${url} ${ldapsUrl}` : url;
  const child = spawn(SLAPD, ['-d', '0', '-f', config, '-h', urls], { stdio: 'inherit' });
  const ended = once(child, 'exit');
  const edit: Slapd['edit'] = async (action) => {
    const client = new Client({ url });
    await client.bind(ROOT, 'root');
    await action(client).finally(() => client.unbind());
  };
  while (await edit(async () => {}).catch(() => true)) {
    if (child.exitCode !== null) throw new Error('slapd did not start');
    await delay(50);
  }
  return {
    settings: { url, base: BASE, bindDn: READER, password: PASSWORD },
    ldapsUrl,
    edit,
    async close() {
      child.kill('SIGKILL');
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
