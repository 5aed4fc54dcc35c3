// Asks squeue for the state of our array tasks, and parses its answer.
import { userFlag } from './programs.ts';

/** Each field is as wide as it needs, and is followed by a bar. */
const QUEUE_FORMAT = ['ArrayJobID', 'ArrayTaskID', 'State', 'exit_code', 'Reason'].map((name) => `${name}:0|`).join();

/** Sites also print banners and notices, which may hold bars too. */
const QUEUE_LINE = /^\s*\d+\s*\|\s*\d+\s*\|\s*[A-Z_]+[^|]*\|[^|]*\|/;
const ENDED = /^(?:BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)/;

export interface QueueEntry {
  job: string;
  state: string;
  ended: boolean;
  /** The script's exit status, if it ended by itself. */
  status?: number;
  waitsFor?: string;
}

/** The arguments with which squeue lists every array task of this name, ended ones included. */
export function squeueArguments(name: string): string[] {
  return ['--noheader', '--array', userFlag(), `--name=${name}`, '--states=all', '--all', `--Format=${QUEUE_FORMAT}`];
}

/** What squeue says of array tasks, by their names: "12_3". */
export function readQueue(text: string): Map<string, QueueEntry> {
  const entries = new Map<string, QueueEntry>();
  for (const line of text.split('\n').filter((each) => QUEUE_LINE.test(each))) {
    const [job, index, state, code, reason] = line.split('|').map((field) => field.trim());
    // Older versions print wait's raw status, and newer ones STATUS:SIGNAL.
    const exit = code.includes(':') ? Number.parseInt(code, 10) : Number(code) >> 8;
    entries.set(`${job}_${index}`, {
      job,
      state,
      ended: ENDED.test(state),
      status: state === 'COMPLETED' ? 0 : (state === 'FAILED' && exit) || undefined,
      waitsFor: state === 'PENDING' && reason !== 'None' ? reason : undefined,
    });
  }
  return entries;
}
