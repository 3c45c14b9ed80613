import type { Option } from '../../ui/fields.js';

/** Everyone up to a length, in words. */
export function reachOf(within: number): string {
  if (within === 1) return 'My direct ties';
  return within === 2 ? 'My ties, and their ties' : `Everyone within ${within} steps`;
}

/** The lengths that are worth offering in a group, with the one now chosen among them. */
export function reachOptions(maxLength: number, chosen: number): Option<number>[] {
  const halfway = maxLength >= 8 ? [maxLength / 2] : [];
  const offered = [1, 2, 3, ...halfway, maxLength, chosen];
  const lengths = new Set(offered.map((n) => Math.min(n, maxLength)));
  return [...lengths]
    .filter((length) => length > 0)
    .sort((a, b) => a - b)
    .map((value) => ({ value, label: reachOf(value) }));
}
