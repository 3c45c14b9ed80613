import { seededRandom } from '../../server/coverage/random.js';

/** The ties of a sample org chart, in which each manager has from 3 to 9 reports. */
export function orgChart(size, prefix = 'p') {
  const random = seededRandom('org chart', size);
  const ties = [];
  for (let manager = 0, next = 1; next < size; manager++) {
    const end = Math.min(size, next + 3 + Math.floor(7 * random()));
    for (; next < end; next++) ties.push([prefix + manager, prefix + next]);
  }
  return ties;
}
