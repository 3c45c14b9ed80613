import type { Command } from 'commander';
import { deviceOptionsOf, type NetworkFlags, withNetworkOptions } from '../device.js';
import { log, print, printJson } from '../output.js';

export function doctorCommand(program: Command): void {
  withNetworkOptions(program.command('doctor'))
    .description('find out why nobody is listed; exits with 1 if it finds a problem')
    .option('--json', 'print the checks as JSON')
    .action(async (flags: NetworkFlags & { json?: boolean }) => {
      const { diagnoseProfile } = await import('../../main/network/doctor.js');
      log('Listening for a few seconds…');
      const { checks, report } = await diagnoseProfile(flags.profile, await deviceOptionsOf(flags));
      if (flags.json) printJson(checks);
      else for (const line of report.split('\n')) print(line);
      if (checks.some(({ verdict }) => verdict === 'problem')) process.exitCode = 1;
    });
}
