import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { wrapError } from '../../protocol/errors.js';
import { type DataOptions, withDataOptions } from '../options.js';
import { print } from '../output.js';
import { withStore } from '../store.js';

export function certificateCommand(admin: Command): void {
  withDataOptions(admin.command('certificate'))
    .description("write the group's own certificate and its key, for a proxy to serve")
    .argument('<dir>', 'where to put group-cert.pem and group-key.pem')
    .action(async (dir: string, flags: DataOptions) => {
      const { certificateOf } = await import('../../server/group/address.js');
      const certificate = await withStore(flags, certificateOf);
      try {
        mkdirSync(dir, { recursive: true, mode: 0o700 });
        for (const part of ['cert', 'key'] as const) {
          const path = join(dir, `group-${part}.pem`);
          writeFileSync(path, certificate[part], { mode: 0o600 });
          print(path);
        }
      } catch (error) {
        throw wrapError('cannot-write', `cannot write into ${dir}`, error);
      }
    });
}
