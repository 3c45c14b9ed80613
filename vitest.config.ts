import { defineConfig } from 'vitest/config';

/** Suites that need root, system services or a package build, each run by `npm run test:NAME`. */
const apart = ['lan', 'deploy', 'package'];
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    reporters: ['default', './tests/support/skip-reporter.ts'],
    projects: [
      {
        test: {
          name: 'main',
          include: ['tests/**/*.test.ts'],
          exclude: apart.map((name) => `tests/${name}/**`),
          ...timeouts,
        },
      },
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
