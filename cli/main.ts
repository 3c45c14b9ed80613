#!/usr/bin/env node
import { CommanderError } from 'commander';
import { codeOf, messageOf } from '../protocol/errors.js';
import { log } from './output.js';
import { createProgram } from './program.js';

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : 1));

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    log(`social-pal: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
