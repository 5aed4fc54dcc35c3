// Turns an error into a message and an exit status: 2 for bad input, and 3 for any other failure.
import { errorCode, InputError } from '../base/errors.ts';
import { CrashError } from '../jobs/outcome.ts';
import { ClosedPipe } from '../storage/closed-pipe.ts';

/** How a command ends on an error. Without a message it ends quietly. */
export interface Failure {
  status: number;
  message?: string;
}

const EXHAUSTED = new Map([
  ['ENOSPC', 'the disk is full. Free some space, or write elsewhere.'],
  ['EDQUOT', 'the disk quota is used up. Free some space, or write elsewhere.'],
  ['EFBIG', 'the file is larger than this file system or `ulimit -f` allows'],
  ['EMFILE', 'too many files are open. Raise the limit with `ulimit -n`, or lower --jobs.'],
  ['ENOMEM', 'the system is out of memory. Lower --jobs or --memory.'],
]);

/** V8 gives these no code, and a worker's error arrives without its class, so they are recognised by their messages. */
const FAILED_ALLOCATION =
  /allocation failed|(could not|cannot|failed to) allocate|out of memory|Unable to grow instance memory/i;
const TOO_LARGE = /^(Invalid (string|array|typed array|array buffer) length|(Map|Set) maximum size exceeded)/i;
const MEMORY_CODES = ['ERR_MEMORY_ALLOCATION_FAILED', 'ERR_WORKER_OUT_OF_MEMORY', 'ERR_WORKER_INIT_FAILED'];
const NO_MEMORY =
  "there is not enough memory. Raise the limit (`ulimit -d` or `-v`, or the job's), lower --jobs or --memory, or use a smaller input.";

/** Describes an error that reports running out of memory or stack. Any other error gives undefined. */
function describeLimit(error: Error): Failure | undefined {
  const isRange = error.name === 'RangeError';
  if (MEMORY_CODES.includes(errorCode(error) ?? '') || (isRange && FAILED_ALLOCATION.test(error.message)))
    return { status: 3, message: NO_MEMORY };
  if (errorCode(error) === 'ERR_STRING_TOO_LONG' || (isRange && TOO_LARGE.test(error.message)))
    return { status: 3, message: `the input is larger than Node can hold in one piece (${error.message}). Split it.` };
  if (isRange && error.message === 'Maximum call stack size exceeded')
    return {
      status: 3,
      message: 'ran out of stack. An input may be nested too deeply, or a plug-in may call itself without end.',
    };
  return undefined;
}

/** Only a fault in whippet itself, which has neither a known cause nor a system's error code, shows a stack trace. */
export function describeFailure(error: unknown): Failure {
  if (error instanceof InputError) return { status: 2, message: error.message };
  if (error instanceof ClosedPipe) return { status: 0 };
  if (!(error instanceof Error)) return { status: 3, message: String(error) };
  const limit = describeLimit(error);
  if (limit) return limit;
  const code = errorCode(error) ?? '';
  const cause = EXHAUSTED.get(code);
  if (cause) return { status: 3, message: 'path' in error && error.path ? `${error.path}: ${cause}` : cause };
  const explained = 'syscall' in error || error instanceof CrashError;
  return { status: 3, message: explained ? error.message : (error.stack ?? error.message) };
}
