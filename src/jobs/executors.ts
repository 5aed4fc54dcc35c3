// The list of executors, and the function that opens the one that the user chose.
import { InputError } from '../base/errors.ts';
import type { ClusterSettings, EngineOpener } from './cluster/engine.ts';
import { usableCpus } from './cpus.ts';
import { openLocalRunner } from './local/runner.ts';
import { carryPlugins } from './plugged.ts';
import type { Observer, Runner } from './task.ts';

/** The cluster engines. Each is imported only when it is named. */
const engines = {
  spark: async () => (await import('./spark/engine.ts')).openSpark,
  slurm: async () => (await import('./slurm/engine.ts')).openSlurm,
} satisfies Record<string, () => Promise<EngineOpener>>;

type EngineName = keyof typeof engines;
export const executorNames = ['local', ...(Object.keys(engines) as EngineName[])] as const;
export const CLUSTER_JOBS = 32;

export interface RunnerSettings extends Partial<ClusterSettings> {
  executor?: (typeof executorNames)[number];
}

/** Opens the runner that the settings name. A cluster is asked for nothing until there is a task for it. */
export async function openRunner(settings: RunnerSettings, observer: Observer): Promise<Runner> {
  const { executor = 'local', jobs } = settings;
  if (executor === 'local') return carryPlugins(openLocalRunner(jobs ?? usableCpus(), observer, settings.worker));
  if (process.platform === 'win32')
    throw new InputError(`--executor ${executor} needs a POSIX shell, which Windows lacks. Run whippet under WSL.`);
  const [open, { openClusterRunner }] = await Promise.all([engines[executor](), import('./cluster/runner.ts')]);
  return carryPlugins(await openClusterRunner(open, { ...settings, jobs: jobs ?? CLUSTER_JOBS }, observer));
}
