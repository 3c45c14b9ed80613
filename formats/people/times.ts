// Logs of contacts often start each row with a time, which would pass for a person's number.
import { SoPaLError } from '../../protocol/errors.js';
import { isBlank } from '../table.js';

const DATE_OR_CLOCK =
  /^(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:19|20)\d\d|\d\d?\/\d\d?\/\d\d|\d\d?:\d\d)(?:[T ,:.]|$)/;
/** Seconds or milliseconds since 1970, from 2001 to 2033. */
const EPOCH = /^1\d{9}(?:\d{3})?(?:\.\d+)?$/;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Whether `times` rises in steps or on a scale of its own, while the next two are of one kind. */
function counts(times: string[], one: string[], other: string[]): boolean {
  const values = times.map(Number);
  const isRising = values.every((value, at) => value >= (values[at - 1] ?? 0));
  if (!isRising || values[0] === values.at(-1) || other.includes('')) return false;
  const [ones, others] = [new Set(one), new Set(other)];
  const both = [...ones].filter((id) => others.has(id)).length;
  const isPair = others.size > 1 && one.every((id, at) => id !== other[at]);
  const ids = [...ones, ...others].map(Number);
  const met = times.filter((time) => ones.has(time)).length;
  if (!isPair || met > times.length / 20) return false;
  // Orders and rows are numbered from 1, too.
  if (ids.every(Number.isNaN)) return values.at(-1)! > values.length;
  const widths = (set: Set<string>): string =>
    [...new Set([...set].map((id) => id.length))].sort().join();
  const isStepped = values.every(Number.isInteger) && values.reduce(gcd) >= 5;
  const isAlike = both >= Math.max(ones.size, others.size) / 5;
  if (isStepped) return isAlike || widths(ones) === widths(others);
  return isAlike && (values[0]! > Math.max(...ids) || !values.every(Number.isInteger) || both > 1);
}

/** @throws {SoPaLError} `unknown-columns` if one of the first two columns holds times. */
export function refuseTimes(head: string[][]): void {
  const filled = head.filter((cells) => !isBlank(cells) && cells.length > 1);
  const rows = filled.slice(
    Math.max(
      0,
      filled.findIndex((cells) => cells.some((cell) => /\d/.test(cell))),
    ),
  );
  if (rows.length === 0) return;
  const width = Math.min(5, ...rows.map((cells) => cells.length));
  const columns = Array.from({ length: width }, (_, at) => rows.map((cells) => cells[at]!.trim()));
  const isEpoch = columns.map((texts) => texts.every((text) => EPOCH.test(text)));
  const isTime = columns.map(
    (texts, at) =>
      texts.every((text) => DATE_OR_CLOCK.test(text)) ||
      (isEpoch[at] && !(isEpoch[0] && isEpoch[1] && !(width > 3 && !isEpoch[2]))) ||
      (at === 0 && width > 2 && counts(texts, columns[1]!, columns[2]!)),
  );
  const time = isTime.indexOf(true);
  if (time < 0 || time > 1) return;
  const [from, to] = [...columns.keys()].filter((at) => !isTime[at]).map((at) => at + 1);
  const options = to
    ? `--from-column and --to-column, most likely as --from-column ${from} --to-column ${to}`
    : '--from-column and --to-column, or --name-column';
  const message = `column ${time + 1} looks like a time, and not a person; name the people with ${options}`;
  throw new SoPaLError('unknown-columns', message);
}
