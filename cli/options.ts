import { type Command, InvalidArgumentError, Option } from 'commander';
import { defaultDataDir, defaultProfileDir } from '../main/folders.js';
import { MAX_LENGTHS } from '../protocol/limits.js';

/** A parser for a whole number within bounds. */
export function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

export const port = integer(0, 65_535);

/** A parser for a time above zero, and short enough for a timer. */
export function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= 2_000_000) return value;
  throw new InvalidArgumentError('It must be a number of seconds above 0, and 2000000 at most.');
}

/** A parser for an option that may be given more than once. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** A parser for a list parted by commas, in an option that may be given more than once. */
export function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((part) => part.trim())];
}

/** Its value is a `MaxLength`, or `auto`. */
export function maxLengthOption(description: string): Option {
  const choices = [...MAX_LENGTHS, 'auto'];
  return new Option('--max-length <n>', description)
    .choices(choices.map(String))
    .argParser((text) => {
      const choice = choices.find((one) => String(one) === text);
      if (choice) return choice;
      throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
    });
}

export function profileOption(): Option {
  return new Option('--profile <dir>', "this device's profile").default(defaultProfileDir());
}

export interface DataOptions {
  data: string;
  databaseUrl?: string;
}

/** Adds the options that say where a group's data is. */
export function withDataOptions(command: Command): Command {
  return command
    .option('--data <dir>', "the group's data", defaultDataDir())
    .addOption(
      new Option('--database-url <url>', 'keep it in PostgreSQL instead').env(
        'SOCIAL_PAL_DATABASE_URL',
      ),
    );
}
