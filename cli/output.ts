import { printable } from '../main/terminal-text.js';

/** Writes one line of results. Control characters in it cannot reach the terminal. */
export function print(line = ''): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** Writes a value as one line of JSON. */
export function printJson(value: unknown): void {
  const escaped = (char: string): string =>
    `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  process.stdout.write(
    `${JSON.stringify(value).replace(/[\u007f-\u009f\u2028\u2029]/g, escaped)}\n`,
  );
}

/** Writes one line of progress or of trouble, to standard error. */
export function log(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}
