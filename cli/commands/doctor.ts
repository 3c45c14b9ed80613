import type { Command } from 'commander';
import { type DeviceFlags, withDeviceOptions } from '../device.js';
import { log, print, printJson } from '../output.js';

export function doctorCommand(program: Command): void {
  withDeviceOptions(program.command('doctor'))
    .description('find out why nobody is listed; exits with 1 if it finds a problem')
    .option('--json', 'print the checks as JSON')
    .action(async (flags: DeviceFlags & { json?: boolean }) => {
      const { diagnoseProfile } = await import('../../main/network/doctor.js');
      log('Listening for a few seconds…');
      const { checks, report } = await diagnoseProfile(flags.profile, {
        interfaces: flags.interface,
        excludeInterfaces: flags.excludeInterface,
        port: flags.port,
        connect: flags.connect,
        relay: flags.relay === undefined ? undefined : { url: flags.relay, room: flags.room },
      });
      if (flags.json) printJson(checks);
      else for (const line of report.split('\n')) print(line);
      if (checks.some(({ verdict }) => verdict === 'problem')) process.exitCode = 1;
    });
}
