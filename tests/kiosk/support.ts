import { randomBytes } from 'node:crypto';
import { Membership } from '../../client/membership.js';
import { nodePlatform } from '../../client/node/platform.js';
import { nameOf } from '../../device/wording.js';
import { Kiosk } from '../../main/kiosk/kiosk.js';
import { createKioskInvite } from '../../server/group/invites.js';
import { allBadges } from '../../server/kiosks/badges.js';
import { addProvider, claimsOf, Visitor } from '../sign-in/support.js';
import { OpenIdStandIn } from '../sources/stand-ins/openid.js';
import { closing, tempDir } from '../support/cleanup.js';
import { addTies, startGroup } from '../support/group.js';

export const NAMES = {
  ada: 'Ada Quillfeather',
  bob: 'Bob Marlinspike',
  cy: 'Cy Thistlewood',
  di: 'Di Ravenscroft',
  ed: 'Ed Pennywhistle',
  flo: 'Flo Winterbourne',
};
export const idOf = (who) => `${who}@example.com`;

/** A group of six in a row, from Ada to Flo, with everyone's badge in `codes`. */
export async function startEvent(options = {}) {
  const group = await startGroup('', options);
  const ids = Object.keys(NAMES).map(idOf);
  const names = Object.fromEntries(Object.entries(NAMES).map(([who, name]) => [idOf(who), name]));
  await addTies(
    group.store,
    ids.slice(1).map((id, i) => [ids[i], id]),
    names,
  );
  return { ...group, codes: await codesOf(group), network: testNetwork() };
}

/** Everyone's code, by the part of their ID before any `@`. */
export async function codesOf(group) {
  const badges = await allBadges(group.store);
  return Object.fromEntries(badges.map(({ id, code }) => [id.split('@')[0], code]));
}

/** Loopback, under a name of its own, so that other tests' devices are not found. */
export function testNetwork() {
  return { interfaces: ['lo'], serviceType: `test-${randomBytes(4).toString('hex')}` };
}

export async function enrolKiosk(group, name = 'Main hall') {
  const profileDir = tempDir();
  const invite = await createKioskInvite(group.store, name);
  return Object.assign(await Membership.join(invite, nodePlatform({ profileDir })), { profileDir });
}

export async function runKiosk(event, name, options = {}) {
  const profileDir = options.profileDir ?? (await enrolKiosk(event, name)).profileDir;
  const kiosk = await Kiosk.start({ ...event.network, ...options, profileDir });
  return Object.assign(closing(kiosk), { profileDir });
}

export async function checkIn(kiosk, code, minutes = 120) {
  await kiosk.signIn(code);
  await kiosk.stayFindable(minutes);
  kiosk.done();
}

/** The lengths that the visitor sees, by name or alias. */
export function lengthsAt(kiosk) {
  return Object.fromEntries(kiosk.state.visit.people.map((it) => [nameOf(it), it.length]));
}

/** Gives the group a provider. Returns `phone(who, link)`, which signs in and reaches the question. */
export async function addPhones(group) {
  const standIn = await OpenIdStandIn.start({ user: claimsOf('ada') });
  await addProvider(group, 'oidc', standIn);
  return async (who, link) => {
    standIn.user = claimsOf(who, { name: NAMES[who] ?? who });
    const browser = new Visitor();
    const page = await browser.open(link);
    return { ...page, press: (answer) => browser.answer(page, answer) };
  };
}
