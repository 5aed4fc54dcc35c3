// Learns how many jobs the user may have in the queue from sbatch's refusals. The limit cannot be looked up unless the
// site runs Slurm's accounting.
import { pauseAfter, RETRY_FOR_MS } from './programs.ts';

/** The user's other jobs may end, so a limit that was met is tested again after this long. */
const RETEST_MS = 60_000;

/** Slurm gives one sentence for every limit of a QOS or an association, and usually the limit's name before it. */
export function isSubmitLimit(complaint: string): boolean {
  const name = /\b(?:QOS|Assoc)(?:Max|Min|Grp)\w+/.exec(complaint)?.[0];
  return /submit\w* ?limit|MaxSubmit|GrpSubmit/i.test(name ?? complaint);
}

export class SubmitLimit {
  private most: number;
  private retestAt = Number.POSITIVE_INFINITY;
  /** Set while not even one array task is accepted. */
  private blocked: { since: number; refusals: number } | undefined;

  constructor(private readonly jobs: number) {
    this.most = jobs;
  }

  /** How many more array tasks to offer, when this many of ours are in the queue. */
  room(queued: number): number {
    if (performance.now() >= this.retestAt) {
      this.most = Math.min(this.jobs, Math.max(1, 2 * this.most));
      this.retestAt = performance.now() + RETEST_MS;
    }
    return this.most - queued;
  }

  accepted(): void {
    this.blocked = undefined;
  }

  /** An array of `size` tasks did not fit beside the `queued` ones, so the next is half as large. */
  refused(size: number, queued: number): void {
    const now = performance.now();
    this.most = queued + Math.floor(size / 2);
    this.retestAt = now + RETEST_MS;
    if (this.most > 0) return;
    this.blocked ??= { since: now, refusals: 0 };
    this.retestAt = now + pauseAfter(this.blocked.refusals++);
  }

  /** Whether nothing at all has been accepted for minutes. */
  get isStuck(): boolean {
    return this.blocked !== undefined && performance.now() - this.blocked.since > RETRY_FOR_MS;
  }
}
