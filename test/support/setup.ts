import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { loadedPlugins } from '../../src/jobs/plugin-references.ts';

// Property tests are repeatable. Set SEED to explore other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });

// Test files share a process, and a plug-in stays loaded for good. The next file must not inherit this one's.
afterAll(() => {
  if (loadedPlugins.length > 0) vi.resetModules();
});
