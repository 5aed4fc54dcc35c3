// Finds how many CPUs this process may use, which is the default for --jobs.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** The CPUs that this process may use: the least of its affinity mask, its cgroup quota and its Slurm allotment. */
export function usableCpus(): number {
  return Math.min(availableParallelism(), cgroupQuota('/'), slurmAllotment(process.env));
}

/** Slurm sets the first variable only for jobs that ask for CPUs per task. */
export function slurmAllotment(environment: NodeJS.ProcessEnv): number {
  const counts = [environment.SLURM_CPUS_PER_TASK, environment.SLURM_CPUS_ON_NODE].map(Number);
  return counts.find((count) => Number.isInteger(count) && count > 0) ?? Infinity;
}

/**
 * The smallest CPU quota, rounded up, of this process's cgroup and those above it. `root` is the folder that holds proc
 * and sys.
 */
export function cgroupQuota(root: string): number {
  let least = Infinity;
  for (const [, controllers, group] of readIfPresent(root, 'proc/self/cgroup').matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    const version2 = controllers === '';
    if (!version2 && !controllers.split(',').includes('cpu')) continue;
    for (let level = group; ; level = posix.dirname(level)) {
      const folder = posix.join(root, 'sys/fs/cgroup', controllers, level);
      const [quota, period] = version2
        ? readIfPresent(folder, 'cpu.max').split(' ')
        : [readIfPresent(folder, 'cpu.cfs_quota_us'), readIfPresent(folder, 'cpu.cfs_period_us')];
      // No quota is written "max" in version 2 and -1 in version 1.
      const cpus = Math.ceil(Number(quota) / Number(period));
      if (cpus > 0) least = Math.min(least, cpus);
      if (level === '/') break;
    }
  }
  return least;
}

function readIfPresent(folder: string, file: string): string {
  try {
    return readFileSync(posix.join(folder, file), 'utf8');
  } catch {
    return '';
  }
}
