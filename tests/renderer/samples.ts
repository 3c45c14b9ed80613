// Sample data for the app's page: a surface with a fixed state and canned answers.
import { z } from 'zod';
import { action } from '../../device/contracts/surface.js';

const FIRST = 'Amara Ben Chloé Dev Elif Farid Greta Hiro Imani Jonas Keiko Luis Maya Nils'.split(
  ' ',
);
const LAST = 'Okafor Lindqvist Moreau Patel Demir Haddad Weber Tanaka Brooks Silva Novak'.split(
  ' ',
);
const ALIASES = ['Quiet Heron', 'Amber Otter', 'Brisk Finch', 'Mellow Lynx', 'Silver Wren'];
const HOUR = 3_600_000;
const now = Date.now();

const nameAt = (index) => `${FIRST[index % FIRST.length]} ${LAST[(index * 3) % LAST.length]}`;

export function peer(index, length, more = {}) {
  const via = length === null ? 0 : 1 + (index % 5);
  return {
    id: `peer-${index}`,
    name: length !== null && length <= 2 ? nameAt(index) : null,
    alias: ALIASES[index % ALIASES.length],
    length,
    common: length === 1 || length === 2 ? [...Array(via).keys()].map((n) => nameAt(n + 20)) : [],
    via,
    checkedIn: null,
    atKiosk: false,
    muted: false,
    seesMyName: length !== null && length <= 2,
    messages: [],
    unread: 0,
    offers: [],
    tie: null,
    card: null,
    ...more,
  };
}

export function crowd(size) {
  const lengths = [1, 2, 3, 4, null, 2, 3, 3, 4, 3, 2, 3, 4];
  return Array.from({ length: size }, (_, index) => peer(index, lengths[index % lengths.length]));
}

export const wifi = {
  kind: 'wifi',
  security: 'WPA',
  ssid: 'Harbour; Guest',
  password: 'tide:pool\\42',
};
export const offer = {
  id: 'o',
  kind: 'wifi',
  title: wifi.ssid,
  expiresAt: now + HOUR,
  taken: false,
};
export const messages = [
  { from: 'them', text: null, at: now },
  { from: 'them', text: 'Are you going to the design review?', at: now },
  { from: 'me', text: 'Yes, see you by the lifts', at: now },
];

export function room(kind, state = 'connected', problem = null) {
  return { link: `https://pal.example.org/app/#${kind}=${'5a'.repeat(16)}`, state, problem };
}

export function inPlace(...status) {
  const relay = { host: 'pal.example.org', inServer: true };
  const place = { ...room('place', ...status), name: 'Coffee bar' };
  return { relay, place, code: null, seeking: null };
}

export function sampleState(member = {}, more = {}) {
  return {
    shell: 'desktop',
    version: '0.1.0',
    settings: {
      theme: 'system',
      showNameWithin: 2,
      notifyWithin: 0,
      startAtLogin: false,
      ignoredInterfaces: ['docker0'],
      relay: null,
    },
    managed: [],
    kioskOnly: false,
    server: null,
    invitedTo: null,
    calledTo: null,
    signInAt: null,
    summoned: null,
    trouble: null,
    member: member && {
      group: 'Harbour Studio',
      name: 'Robin Achebe',
      alias: 'Gentle Badger',
      maxLength: 4,
      selfReportedTies: false,
      demo: false,
      hosting: null,
      askName: false,
      paused: false,
      online: true,
      standing: 'fresh',
      expiresAt: now + 30 * HOUR,
      syncedAt: now,
      keyStore: 'missing',
      addresses: ['192.168.1.14:40123'],
      relay: { state: 'off' },
      rooms: { relay: null, place: null, code: null, seeking: null },
      partial: false,
      clock: null,
      strangers: 2,
      peers: crowd(5),
      shares: [],
      taken: [],
      proposals: 0,
      problem: null,
      ...member,
    },
    ...more,
  };
}

export const ANSWERS = {
  waysIn: { group: 'Harbour Studio', providers: [{ id: 'a', label: 'Microsoft' }], mail: true },
  inviteDevice: `https://pal.example.org/app/#token=${'s'.repeat(43)}`,
  showCode: undefined,
  hideCode: undefined,
  account: {
    ties: crowd(11).map(({ id }, n) => ({
      id,
      name: nameAt(n),
      sources: [{ kind: 'file', name: 'org-chart.csv' }],
    })),
    proposals: [{ id: 'p', name: nameAt(13), kiosk: 'Hall B', confirmed: false }],
    devices: [
      { id: 'a', name: 'robin-laptop', createdAt: now - 900 * HOUR, seenAt: now, current: true },
      {
        id: 'b',
        name: 'studio-desktop',
        createdAt: now - 90 * HOUR,
        seenAt: now - 24 * HOUR,
        current: false,
      },
    ],
  },
  tieSources: {
    providers: [
      { id: 'a', label: 'Microsoft', link: { ties: 9, problem: null } },
      { id: 'b', label: 'GitHub', link: null },
    ],
    uploaded: 214,
  },
  previewContacts: {
    contacts: 230,
    usable: 214,
    sample: [0, 1, 2].map((n) => ({ name: nameAt(n), address: `sample${n}@example.org` })),
    warnings: ['row 12 has an address that cannot be read'],
    notice: ['The server can test whether an address that it knows is in this file.'],
  },
  diagnose: {
    checks: [
      { title: 'Network', verdict: 'ok', finding: 'You are on wlan0.', advice: null },
      { title: 'Others', verdict: 'problem', finding: 'None answers.', advice: 'Try a relay.' },
      { title: 'Clock', verdict: 'warning', finding: 'It is 6 minutes fast.', advice: 'Set it.' },
    ],
    report: 'A sample report',
  },
  providersAt: { group: 'Harbour Studio', providers: [{ id: 'a', label: 'Microsoft' }] },
  myCard: { desk: '3rd floor, by the window', phone: '', workingOn: '' },
  interfaces: [
    { name: 'wlan0', addresses: ['192.168.1.14'] },
    { name: 'docker0', addresses: ['172.17.0.1'] },
  ],
  invite: `socialpal://join?sample=${'0123456789abcdef'.repeat(8)}`,
  take: wifi,
  markRead: undefined,
  wave: undefined,
  say: undefined,
};

/** `set` replaces the state, and `calls` lists what the page has asked for. */
export function sampleSurface(state = sampleState()) {
  const listeners = new Set<() => void>();
  const calls = [];
  const canned = ([name, answer]) => [
    name,
    action(z.unknown(), (input) => calls.push([name, input]) && answer),
  ];
  return {
    page: 'app',
    actions: Object.fromEntries(Object.entries(ANSWERS).map(canned)),
    state: () => state,
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    async close() {},
    calls,
    set(next) {
      state = next;
      for (const listener of listeners) listener();
    },
  };
}
