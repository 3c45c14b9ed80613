import { writeFile } from 'node:fs/promises';
import { tabulate } from '../main/terminal-text.js';
import { wrapError } from '../protocol/errors.js';
import type { CoverageRow } from '../server/coverage/experiment.js';

function cellOf({ mean, sd }: CoverageRow): string {
  if (mean === null || sd === null) return 'no such pair';
  return `${mean.toFixed(2).padStart(6)}% ± ${sd.toFixed(2).padStart(5)}`;
}

/** A line for each percentage of members and length: the share found, and its standard deviation. */
export function coverageTable(rows: CoverageRow[]): string[] {
  const without = rows.filter(({ ersatz }) => !ersatz);
  const cells = rows
    .filter(({ ersatz }) => ersatz)
    .map((row, i) => [`${row.members}%`, String(row.length), cellOf(row), cellOf(without[i]!)]);
  return tabulate([['Members', 'Length', 'With ersatz', 'Without'], ...cells]);
}

export async function saveChart(path: string, svg: string): Promise<void> {
  await writeFile(path, svg).catch((error: unknown) => {
    throw wrapError('unwritable-file', `cannot write ${path}`, error);
  });
}
