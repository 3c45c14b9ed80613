import type { Command } from 'commander';

/** Adds the options that say how to open a file that holds a table. */
export function withTableOptions(command: Command): Command {
  return command
    .option('--encoding <name>', "a text file's code page, such as windows-1250 (default: guessed)")
    .option(
      '--sheet <sheet>',
      "the name or number of a workbook's sheet (default: the first that fits)",
    );
}
