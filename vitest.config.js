import { defaultExclude, defineConfig } from 'vitest/config';

const NEEDS_POSTGRES = '{apps/api,apps/worker,libs/store,prisma,test}/**/*.spec.ts';

export default defineConfig({
  test: {
    // Node loads built projects itself: Vite's module wrappers would slow the emulator severalfold.
    server: { deps: { external: [/\/(apps|libs)\/[^/]+\/dist\//] } },
    // No test judges speed; these limits only end a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // Spec files share a process, and with it its loaded modules and its caches of builds.
    isolate: false,
    projects: [
      {
        extends: true,
        test: {
          name: 'core',
          include: ['{apps,libs,assignments,scripts}/**/*.spec.{ts,tsx}'],
          exclude: [...defaultExclude, NEEDS_POSTGRES],
        },
      },
      {
        extends: true,
        test: {
          name: 'server',
          include: [NEEDS_POSTGRES],
          globalSetup: 'libs/store/test/shared-postgres.ts',
        },
      },
    ],
  },
});
