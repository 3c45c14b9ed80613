// Sample data for every screen of the kiosk, with what to press to get there.
const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 60"><circle cx="30" cy="30" r="26" fill="#5b21b6"/><circle cx="60" cy="30" r="26" fill="#db2777" opacity=".8"/><circle cx="90" cy="30" r="26" fill="#f59e0b" opacity=".8"/></svg>`;
const LINK = `https://pal.example.com/sign-in/open/${'sample-ticket-'.repeat(3)}`;
const GIVEN = ['Amara', 'Ben', 'Chloe', 'Dev', 'Elif', 'Farid', 'Greta', 'Hiro', 'Imani'];
const FAMILY = ['Okafor', 'Lindqvist', 'Moreau', 'Patel', 'Demir', 'Haddad', 'Novak'];
const HOSTILE = `<img src=x onerror=alert(1)> \u202e${'Wolfeschlegelsteinhausen '.repeat(8)}`;

const nameAt = (i) => `${GIVEN[i % GIVEN.length]} ${FAMILY[i % FAMILY.length]}`;

function personAt(i) {
  const length = [1, 2, 3, 2, 4, 3, null, 3][i % 8];
  const via = length === null ? 0 : 1 + (i % 3);
  const common = length <= 2 ? Array.from({ length: via }, (_, j) => nameAt(i + j + 20)) : [];
  const atLaptop = i % 8 === 5;
  return {
    id: `person-${i}`,
    name: atLaptop ? null : nameAt(i),
    alias: 'Amber Heron',
    checkedIn: atLaptop ? null : { kiosk: 'Coffee bar', at: Date.now() - i * 60_000 },
    ...{ length, via, common },
  };
}

const crowd = (count) => Array.from({ length: count }, (_, i) => personAt(i));

export const BASE = {
  name: 'Main hall',
  branding: {
    name: 'Sample Conference 2027',
    colour: '#5b21b6',
    logo: `data:image/svg+xml;base64,${btoa(LOGO)}`,
  },
  standing: 'ok',
  trouble: null,
  place: null,
  maxLength: 4,
  idleSeconds: 45,
  checkedIn: 42,
  busy: false,
  notice: null,
  phone: true,
  phoneLink: null,
  visit: null,
  samples: null,
};

function visiting(visit, rest = {}) {
  const defaults = { id: 1, name: 'Priya Nair', alias: 'Quiet Otter', people: crowd(10) };
  const clearsAt = Date.now() + 45_000;
  const none = { searching: false, findableUntil: null, pairing: null };
  return { ...rest, visit: { ...defaults, clearsAt, ...none, ...visit } };
}

const paired = (other, tie = null) => visiting({ pairing: { other, tie } });
const waiting = { state: 'waiting', confirmed: [false, false], links: [LINK, `${LINK}2`] };
const wrongCode = {
  tone: 'error',
  text: 'that code is not known: check it, or ask for a new badge',
};
const badges = [0, 1, 2, 3].map((i) => ({ name: nameAt(i), code: `7K2M-Q9XD-04TB-HW6${i}` }));
const second = { pairing: { other: null, tie: null } };
const place = {
  name: 'Main hall',
  link: `https://pal.example.com/app/#place=${'5a'.repeat(16)}&name=Main+hall`,
  state: 'connected',
  problem: null,
};
const trouble =
  "the server's clock is 3 days behind, so this device goes on with what it had: tell the group's operator";

/** Each gives what differs from `BASE`, then the buttons to press. */
export const SCENES = {
  attract: () => [{}],
  'attract-pale': () => [
    { branding: { name: HOSTILE.slice(0, 100), colour: '#ffe14d', logo: null }, notice: wrongCode },
  ],
  'attract-demo': () => [{ samples: { badges, pin: '204816' }, phone: false }],
  place: () => [{ place }],
  'place-full': () => [
    {
      branding: { ...BASE.branding, name: HOSTILE.slice(0, 100) },
      place: { ...place, name: HOSTILE.slice(0, 80), state: 'full', problem: 'this place is full' },
    },
  ],
  trouble: () => [{ trouble }],
  'keyboard-trouble': () => [{ trouble }, 'Type the code'],
  away: () => [{ standing: 'away' }],
  revoked: () => [{ standing: 'revoked', checkedIn: 0 }],
  keyboard: () => [{ notice: wrongCode }, 'Type the code', ...'7K2MQ9'],
  'keyboard-away': () => [{ standing: 'away' }, 'Type the code'],
  camera: () => [{}, 'Use the camera'],
  phone: () => [{ phoneLink: LINK }],
  pin: () => [{}, 'Staff', ...'204'],
  nearby: () => [visiting({})],
  nobody: () => [visiting({ people: [] })],
  crowd: () => [visiting({ people: crowd(300), findableUntil: Date.now() + 7_200_000 })],
  countdown: () => [
    visiting({
      name: HOSTILE,
      clearsAt: Date.now() + 9000,
      people: [{ ...personAt(1), name: HOSTILE }],
    }),
  ],
  person: () => [visiting({}), /^Ben Lindqvist/],
  stay: () => [visiting({}), 'Stay findable'],
  'second-badge': () => [visiting(second)],
  'second-keyboard': () => [visiting(second, { notice: wrongCode }), 'Type the code'],
  two: () => [paired(personAt(1))],
  'two-many': () => [paired({ ...personAt(0), common: crowd(40).map((_, i) => nameAt(i)) })],
  'two-far': () => [paired(personAt(4))],
  'two-no-path': () => [paired(personAt(6))],
  proposed: () => [paired(personAt(1), waiting)],
  'half-confirmed': () => [paired(personAt(1), { ...waiting, confirmed: [true, false] })],
  'proposed-no-provider': () => [paired(personAt(2), { ...waiting, links: null })],
  tied: () => [paired(personAt(2), { ...waiting, state: 'tied' })],
};
