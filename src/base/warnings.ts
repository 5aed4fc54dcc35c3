// Keeps warnings short enough to read. A warning is plain text, so that it can be cached and sent between processes.
// This file marks those that need no action, merges those that several systems share, and chooses which to show.
import type { Warn } from './errors.ts';
import { examples } from './phrases.ts';

const NOTE = 'note: ';
const MOST_OF_A_KIND = 5;
/** A list of six or more ids, as `examples` writes it after a colon. */
const LONG_LIST = /(?<=: )((?:\S+, ){4,}\S+) and (?:([\d,]+) more|(\S+))(?=\.$)/;

/** Marks a warning that asks nothing of the user, or that another warning covers. Only `--verbose` shows it. */
export function note(message: string): string {
  return isNote(message) ? message : NOTE + message;
}

function isNote(message: string): boolean {
  return message.startsWith(NOTE);
}

export function withoutNoteMark(message: string): string {
  return isNote(message) ? message.slice(NOTE.length) : message;
}

/** Puts a subject, such as a system's name, before a warning. A note stays a note. */
export function concerning(subject: string, message: string): string {
  return `${isNote(message) ? NOTE : ''}${subject}: ${withoutNoteMark(message)}`;
}

/** Warnings are of one kind if they differ only in their numbers and examples. */
function kindOf(message: string): string {
  return message
    .replace(/: (\S+, )*\S+( and \S+( more)?)?\.$| \(topics? .*\)\.$/, '')
    .replace(/\b\d[\d,.]*( \w+)?/g, '#');
}

/** Cuts a list of ids at the end of a warning to five examples. */
export function withFewExamples(message: string): string {
  return message.replace(LONG_LIST, (_, list: string, more = '0', last?: string) => {
    const ids = [...list.split(', '), ...(last ? [last] : [])];
    return examples(ids, 5, ids.length + Number(more.replaceAll(',', '')));
  });
}

/**
 * Holds back the warnings of `work`, and then gives each once, after the names of all the subjects that had it.
 * `about(name)` receives one subject's warnings.
 */
export async function mergeWarnings<T>(warn: Warn, work: (about: (subject: string) => Warn) => T): Promise<Awaited<T>> {
  const subjects = new Map<string, Set<string>>();
  try {
    return await work((subject) => (message) => {
      subjects.set(message, (subjects.get(message) ?? new Set<string>()).add(subject));
    });
  } finally {
    for (const [message, names] of subjects) warn(concerning(examples([...names]), message));
  }
}

/** Turns each warning into a note if one of its kind came before, as when every fold raises it with its own counts. */
export function firstOfEachKind(warn: Warn): Warn {
  const firsts = new Map<string, string>();
  return (message) => {
    const kind = kindOf(message);
    if (!firsts.has(kind)) firsts.set(kind, message);
    warn(firsts.get(kind) === message ? message : note(message));
  };
}

/** Decides what a reader sees. Nobody sees a repeat. Without `verbose`, notes and long series of one kind are left out. */
export class WarningFilter {
  /** How many distinct warnings were left out. */
  hidden = 0;
  private readonly seen = new Set<string>();
  private readonly kinds = new Map<string, number>();

  constructor(private readonly verbose = false) {}

  /** The text to show for a warning, if any. */
  admit(message: string): string | undefined {
    if (this.seen.has(message)) return undefined;
    this.seen.add(message);
    if (this.verbose) return withoutNoteMark(message);
    const kind = kindOf(message);
    const earlier = this.kinds.get(kind) ?? 0;
    this.kinds.set(kind, earlier + 1);
    if (!isNote(message) && earlier < MOST_OF_A_KIND) return withFewExamples(message);
    this.hidden++;
    return undefined;
  }
}

/** The warnings that a report shows, which are those that a terminal shows by default. */
export function briefWarnings(messages: Iterable<string>): string[] {
  const filter = new WarningFilter();
  return [...messages].flatMap((message) => filter.admit(message) ?? []);
}
