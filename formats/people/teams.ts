import { setImmediate } from 'node:timers/promises';
import { quote } from '../findings.js';
import { cellText, headingKey } from '../headings.js';
import type { People } from './people.js';
import { type Roster, readRoster } from './roster.js';
import { isPlaceholder } from './shared.js';

/** Ties the members of each team to each other. A person may be in several. */
export async function readTeamList(roster: Roster, people: People): Promise<void> {
  const { layout } = roster;
  const [column] = layout.columns.team;
  const isList = /^(?:teams|groups)$/.test(headingKey(layout.header[column!] ?? ''));
  const teams = new Map<string, { name: string; members: Set<number> }>();
  await readRoster(roster, people, {
    person(person, cells, row) {
      const written = cellText(cells, column);
      const text = isPlaceholder(written) ? '' : written;
      if (text === '') people.findings.note(`row ${row} names no team`, 'rows without a team');
      let joined = false;
      for (const name of (isList ? text.split(/ ?[;,|] ?/) : [text]).filter(Boolean)) {
        const key = name.normalize('NFKC').toLowerCase().replace(/\.$/, '');
        const team = teams.get(key) ?? { name, members: new Set() };
        teams.set(key, team);
        joined ||= !team.members.has(person);
        team.members.add(person);
      }
      return joined;
    },
  });
  let done = 0;
  for (const { name, members } of teams.values()) {
    people.tieTogether([...members], () => `the team ${quote(name)}`);
    if (++done % 4096 === 0) await setImmediate();
  }
}
