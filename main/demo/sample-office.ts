import type { Store } from '../../server/db/store.js';
import { addPerson } from '../../server/group/identifiers.js';
import { addTie, sourceNumber, tieOf } from '../../server/group/ties.js';

const GIVEN = `Amara Ben Chloe Dev Elif Farid Greta Hiro Imani Jonas Keira Luis Mei Nadia Omar Priya
  Quinn Rosa Sven Tariq Uma Victor Wen Ximena Yusuf Zoe Anders Bianca Chidi Dara`.split(/\s+/);
const FAMILY =
  `Okafor Lindqvist Moreau Patel Demir Haddad Novak Tanaka Mwangi Weber Byrne Ortega Chen
  Rahman Silva Nair Walsh`.split(/\s+/);
const TEAM_SIZE = 5;

/**
 * Fills a group with made-up people: teams in which everyone knows everyone, each team's lead
 * tied to the next's, and a few friendships between neighbouring teams.
 */
export function addSampleOffice(store: Store): Promise<void> {
  return store.write(async (writer) => {
    const source = await sourceNumber(writer, 'file', 'Sample data');
    const people: number[] = [];
    for (const [i, given] of GIVEN.entries()) {
      const name = `${given} ${FAMILY[i % FAMILY.length]}`;
      people.push(await addPerson(writer, `${given.toLowerCase()}@example.com`, name));
    }
    for (const [i, person] of people.entries()) {
      const place = i % TEAM_SIZE;
      const others = people.slice(i - place, i);
      if (i >= TEAM_SIZE && place === 0) others.push(people[i - TEAM_SIZE]!);
      if (i >= TEAM_SIZE && place === 2) others.push(people[i - TEAM_SIZE + 1]!);
      for (const other of others) await addTie(writer, tieOf(person, other), source);
    }
  });
}
