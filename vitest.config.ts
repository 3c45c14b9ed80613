import { defineConfig } from 'vitest/config';

/** Suites that need root, system services or another build, each run by `npm run test:NAME`. */
const apart = ['lan', 'deploy', 'package', 'released'];
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // Many tests wait on a timer or a process, so a third keeps two cores busy.
    maxWorkers: 3,
    reporters: ['default', './tests/support/skip-reporter.ts'],
    projects: [
      {
        test: {
          name: 'main',
          include: ['tests/**/*.test.ts'],
          exclude: apart.map((name) => `tests/${name}/**`),
          // Loading the server afresh for each file would take longer than most of its tests.
          isolate: false,
          ...timeouts,
        },
      },
      { test: { name: 'sweeps', include: ['tests/**/*.sweep.ts'], ...timeouts } },
      ...apart.map((name) => ({
        test: {
          name,
          include: [`tests/${name}/**/*.test.ts`],
          fileParallelism: false,
          ...timeouts,
        },
      })),
    ],
  },
});
