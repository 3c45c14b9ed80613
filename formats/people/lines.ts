// The lines of an org chart, and the ties that they give.
import { setImmediate } from 'node:timers/promises';
import { SoPaLError } from '../../protocol/errors.js';
import { quote } from '../findings.js';
import type { People } from './people.js';

const STEP = 8192;
const NAMED_IN_CYCLE = 4;

/** Lines from people to their managers. Someone with two managers has two. */
export interface Lines {
  reports: number[];
  managers: number[];
}

/** Chains the lines of each person: `first[person]`, then `next[line]`, until -1. */
function chain(ends: number[], count: number): { first: Int32Array; next: Int32Array } {
  const first = new Int32Array(count).fill(-1);
  const next = new Int32Array(ends.length);
  for (let line = ends.length - 1; line >= 0; line--) {
    next[line] = first[ends[line]!]!;
    first[ends[line]!] = line;
  }
  return { first, next };
}

/** @param ofAbsent The reports of each manager who is left out. They are still tied to each other. */
export async function tieLines(
  { reports, managers }: Lines,
  ofAbsent: Map<string, number[]>,
  people: People,
): Promise<void> {
  const { first, next } = chain(managers, people.ids.length);
  for (let manager = 0; manager < first.length; manager++) {
    if (manager % STEP === 0) await setImmediate();
    if (first[manager] === -1) continue;
    const team = new Set<number>();
    for (let line = first[manager]!; line >= 0; line = next[line]!) team.add(reports[line]!);
    for (const report of team) people.ties.add(report, manager);
    people.tieTogether([...team], () => `the reports of ${people.label(manager)}`);
  }
  for (const [name, members] of ofAbsent) {
    people.tieTogether([...new Set(members)], () => `the reports of ${quote(name)}`);
  }
}

/** Walks up from everyone, depth first. Meeting someone who is on the way up closes a cycle. */
export function refuseCycles(
  { reports, managers, rows }: Lines & { rows: number[] },
  people: People,
): void {
  const { first: untried, next } = chain(reports, people.ids.length);
  const onPath = new Uint8Array(untried.length);
  const path: number[] = [];
  for (let start = 0; start < untried.length; start++) {
    for (let person = start; ; ) {
      const line = untried[person]!;
      onPath[person] = Number(line >= 0);
      if (line < 0) {
        if (path.length === 0) break;
        person = reports[path.pop()!]!;
        continue;
      }
      untried[person] = next[line]!;
      path.push(line);
      person = managers[line]!;
      if (!onPath[person]) continue;
      const cycle = path.slice(path.findIndex((one) => reports[one] === person));
      const steps = cycle
        .slice(0, NAMED_IN_CYCLE)
        .map((one) => `${people.label(reports[one]!)} (row ${rows[one]})`);
      if (cycle.length > steps.length) steps.push(`${cycle.length - steps.length} more`);
      const circle = [...steps, people.label(person)].join(' → ');
      throw new SoPaLError('manager-cycle', `its managers form a cycle: ${circle}`);
    }
  }
}
