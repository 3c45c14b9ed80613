import { expect, vi } from 'vitest';
import { updateSettings } from '../../server/group/settings.js';
import { joinAs } from '../support/clients.js';
import { startGroup } from '../support/group.js';
import { buildLab } from './lab.js';

const PEOPLE = ['ada', 'bob', 'cy', 'di'];
export const BACK_MS = 10_000;
export const GONE_MS = 30_000;

/** A lab, and four people who are all tied. Their server is outside the lab, so out of reach. */
export async function openOffice(context, settings = {}) {
  const lab = await buildLab(context);
  const group = await startGroup('ada-bob ada-cy ada-di bob-cy bob-di cy-di');
  await group.store.write((writer) => updateSettings(writer, settings));
  const profiles = {};
  for (const id of PEOPLE) profiles[id] = (await joinAs(group, id)).profileDir;
  return {
    ...lab,
    group,
    profiles,
    /** Starts `nearby` for the person that the host is named after. */
    nearby: (host, ...args) => startNearby(host, profiles[host.name], ...args),
    /** Runs `doctor` likewise, and returns its checks by id. */
    async doctor(host, ...args) {
      const run = host.cli('doctor', '--json', '--profile', profiles[host.name], ...args);
      const { code, stdout } = await run.ended;
      return { code, ...Object.fromEntries(JSON.parse(stdout).map((check) => [check.id, check])) };
    },
  };
}

export async function startNearby(host, profile, ...args) {
  const run = host.cli('nearby', '--json', '--profile', profile, ...args);
  await run.waitFor(/"ready".*\n/);
  /** The name of each entry, by its id. */
  const entries = () => {
    const listed = new Map();
    for (const { event, peer, name } of run.events()) {
      if (event === 'peer') listed.set(peer, name);
      if (event === 'gone') listed.delete(peer);
    }
    return listed;
  };
  return Object.assign(run, {
    port: run.events()[0].port,
    entries,
    names: () => [...entries().values()].sort(),
    kinds: () => run.events().map(({ event }) => event),
    /** Waits until exactly these are listed. */
    lists: (names, timeout = BACK_MS) =>
      vi.waitFor(() => expect(run.names(), run.stderr).toEqual(names), { timeout }),
  });
}

/** Waits until Ada and Bob list each other and nobody else. */
export function meet(ada, bob, timeout = BACK_MS) {
  return Promise.all([ada.lists(['bob'], timeout), bob.lists(['ada'], timeout)]);
}
