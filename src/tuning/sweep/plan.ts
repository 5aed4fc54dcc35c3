// Divides the missing cells of a sweep's matrix into tasks.
import type { RankingSettings } from '../../search/ranker.ts';
import { cutInto } from './cut.ts';
import type { MatrixRow } from './matrix.ts';

export interface RequestedSetting {
  name: string;
  settings: RankingSettings;
  row: MatrixRow;
}

/** A rectangle of the matrix: some settings, and the positions of topics that all of them lack. */
export interface PlannedTask {
  wanted: RequestedSetting[];
  positions: number[];
}

/** Kept low so that a worker sees the same topics each round and can reuse their grouped postings. */
const TASKS_PER_JOB = 4;
const MOST_SETTINGS = 2500;
/** The target length of a task. It is short because an interrupted sweep loses the tasks that were running. */
const TASK_SECONDS = 0.4;
/** Estimated seconds on one core for reading a topic's postings, and for one plain cell once they are read. */
const SECONDS = { pass: 1e-4, passPerDocument: 5e-10, cell: 1.5e-5 };

/** Returns the tasks, and an estimate of their total time on one core. */
export function planTasks(
  wanted: readonly RequestedSetting[],
  positions: readonly number[],
  { jobs, documents }: { jobs: number; documents: number },
): { pieces: PlannedTask[]; seconds: number } {
  const pass = SECONDS.pass + SECONDS.passPerDocument * documents;
  const cellSeconds = ({ settings }: RequestedSetting) =>
    settings.expand || settings.proximity?.length ? SECONDS.pass + pass / 4 : SECONDS.cell;
  const pieces: PlannedTask[] = [];
  let seconds = 0;
  for (const gap of findGaps(wanted, positions)) {
    const perTopic = gap.wanted.reduce((sum, each) => sum + cellSeconds(each), pass);
    const total = perTopic * gap.positions.length;
    seconds += total;
    const shortTasks = Math.ceil(total / TASK_SECONDS);
    const tasks = Math.max(TASKS_PER_JOB * jobs, shortTasks);
    // A task takes one band of settings and one slice of topics. Settings are split only when there are too many of
    // them or too few topics, because each band has to read its topics' postings again.
    const leastBands = Math.max(gap.wanted.length / MOST_SETTINGS, Math.max(jobs, shortTasks) / gap.positions.length);
    const bands = cutInto(gap.wanted, Math.ceil(leastBands));
    const slices: number[][] = Array.from({ length: Math.ceil(tasks / bands.length) }, () => []);
    for (const position of gap.positions) slices[position % slices.length].push(position);
    for (const slice of slices.filter(({ length }) => length > 0))
      for (const band of bands) pieces.push({ wanted: band, positions: slice });
  }
  return { pieces, seconds };
}

/** Groups the settings by the set of topics that they lack. */
function findGaps(wanted: readonly RequestedSetting[], positions: readonly number[]): PlannedTask[] {
  const gaps = new Map<string, PlannedTask>();
  for (const each of wanted) {
    const missing = positions.filter((position) => Number.isNaN(each.row.values[position]));
    if (missing.length === 0) continue;
    const key = missing.length === positions.length ? 'all' : missing.join();
    if (!gaps.get(key)?.wanted.push(each)) gaps.set(key, { wanted: [each], positions: missing });
  }
  return [...gaps.values()];
}
