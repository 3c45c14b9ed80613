// An org chart that comes as records, as from a directory, and not as a table.
import { Findings } from '../findings.js';
import { parseEmail, tidy } from '../identifiers.js';
import { type Lines, tieLines } from './lines.js';
import { People } from './people.js';

export interface Listed {
  /** The ID that stays theirs when their address or name changes. */
  key: string;
  address?: string | null;
  name?: string | null;
  company?: string | null;
  /** Whether they are disabled, or have left. */
  gone?: boolean;
  /** Their manager's `key`. */
  manager?: string | null;
  /** Their other identifiers, such as `email:ada@example.com`. */
  aliases?: string[];
}

/**
 * Ties each person to their manager, and one manager's reports to each other. A person's ID is
 * their address, or their key if they have none of their own.
 * @param scope Names the series that the keys are from.
 */
export async function chartOf(records: Iterable<Listed>, scope: string): Promise<People> {
  const people = new People(new Findings());
  people.keyScope = { name: scope, trust: 'certain' };
  people.hasStatus = true;
  const byKey = new Map<string, Listed>();
  for (const record of records) byKey.set(record.key, record);
  const addressOf = ({ address }: Listed): string | null => parseEmail(address ?? '');
  const holders = new Map<string | null, number>();
  for (const record of byKey.values()) {
    if (!record.gone) holders.set(addressOf(record), (holders.get(addressOf(record)) ?? 0) + 1);
  }

  const numbers = new Map<string, number>();
  for (const [key, record] of byKey) {
    const address = addressOf(record);
    const email = record.gone || holders.get(address) === 1 ? address : null;
    const name = tidy(record.name ?? '');
    if (record.gone) {
      people.gone.push({ id: email ?? key, email, key, name: name || null, company: null });
      continue;
    }
    const person = people.add(email ?? key, numbers.size + 1);
    numbers.set(key, person);
    people.keys.fill(person, key);
    people.name(person, name);
    people.company(person, tidy(record.company ?? ''));
    if (record.aliases?.length) people.aliases.set(person, record.aliases);
  }

  const lines: Lines = { reports: [], managers: [] };
  const ofAbsent = new Map<string, number[]>();
  for (const [key, report] of numbers) {
    const above = byKey.get(key)!.manager;
    if (!above || above === key) continue;
    const manager = numbers.get(above);
    if (manager === undefined) {
      if (!ofAbsent.has(above)) ofAbsent.set(above, []);
      ofAbsent.get(above)!.push(report);
      continue;
    }
    lines.reports.push(report);
    lines.managers.push(manager);
  }
  await tieLines(lines, ofAbsent, people);
  return people;
}
