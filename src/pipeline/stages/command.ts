// The command stage re-ranks with an outside program.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { unpackRanking } from '../../formats/runs/packed.ts';
import { rankScores } from '../../formats/runs/write.ts';
import { splitExpanded } from '../../formats/topics/expanded-text.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';
import { commandInputsVersion, MOST_ENTRIES } from '../../jobs/store/tree-version.ts';
import { commandFiles, findProgram, isFile, shellWords } from './command-files.ts';
import { depthKey, type StageKeys, type StageValues } from './keys.ts';
import type { Request } from './outside-ranker.ts';
import { inBatches } from './rows.ts';
import { emptyRow, type StageKind, type TopicRow } from './stage.ts';

const keys = {
  command: { type: 'words', about: 're-rank by a program that reads and writes JSON Lines' },
  depth: depthKey('how many documents of each topic to send and to keep (default: all)'),
  shell: { type: 'switch', about: 'run the command in a shell' },
  text: { type: 'switch', about: "send the documents' stored text" },
  inputs: { type: 'path', repeat: true, about: 'files or folders whose change makes the command run again' },
} as const satisfies StageKeys;

export interface CommandStage extends StageValues<typeof keys> {
  /** A program and its arguments. Without `shell`, text is only split at spaces. */
  command: string | readonly string[];
}

export const commandStage: StageKind<CommandStage> = {
  name: 'command',
  role: 'follows',
  keys,
  async open(stage, scope) {
    const { depth, shell = false, text = true, inputs = [] } = stage;
    const { folder } = scope;
    const words = wordsOf(stage.command, shell);
    const name = words.join(' ');
    if (!shell && !findProgram(words[0], folder) && process.platform !== 'win32')
      throw new InputError(`there is no program ${quoted(words[0])} to run`);
    const source = text ? scope.source() : undefined;
    if (source && !source.schema.view.contents.storeText)
      throw new InputError('the index keeps no text to send. Index with store-text, or give this stage "text: false".');
    // The provenance records `inputs`, and any file that a whole word of the command names. The cache key also covers
    // the other files that `commandFiles` finds.
    const named = shell ? name.replace(/>+\s*\S+/g, '').split(/[\s"';|&<()]+/) : words;
    const files: string[] = [];
    for (const file of [...named.filter((word) => isFile(resolve(folder, word))), ...[inputs].flat()])
      files.push(await scope.digest(file));
    const found = commandFiles([...(shell ? shellWords(name) : words), ...[inputs].flat()], shell, folder);
    const state = commandInputsVersion(found);
    return {
      kind: 'command',
      name,
      key: [words, shell, depth, source?.key, files, state ?? randomUUID()],
      stages: [stage],
      async *transform(topics, [input], { warn }) {
        const { askRanker } = await import('./outside-ranker.ts');
        if (state === undefined)
          warn(
            `the command ${quoted(name, 200)} names folders with more than ${MOST_ENTRIES} files, so its results are never reused.`,
          );
        const read = await input.rows(topics, warn);
        const rowOf = (topic: Topic): TopicRow => ({ ...emptyRow(topic), ...unpackRanking(read(topic), depth) });
        const asked = new Map<string, Topic>();
        const sizes = new Map<string, number>();
        for (const topic of topics) {
          const size = Math.min(read(topic).scores.length, depth ?? Infinity);
          if (size === 0) yield emptyRow(topic);
          else {
            asked.set(topic.id, topic);
            sizes.set(topic.id, size);
          }
        }
        if (asked.size === 0) return;
        const index = await source?.open();
        const batches = [...inBatches(asked.values(), ({ id }) => sizes.get(id) ?? 0)];
        const requests = requestsInBatches(batches, (batch) => requestsOf(batch.map(rowOf), index));
        for await (const [id, scores] of askRanker({ words, shell, folder }, requests, sizes)) {
          const row = rowOf(asked.get(id) as Topic);
          yield { ...row, ...rankScores(row.docnos, scores) };
        }
      },
    };
  },
};

function wordsOf(command: CommandStage['command'], shell: boolean): string[] {
  if (typeof command !== 'string') {
    if (shell) throw new InputError('a command for a shell is one line of text, not a list');
    return [...command];
  }
  if (shell) return [command];
  if (/["'\\|&;<>$`*~]|^\s*\w+=/.test(command))
    throw new InputError('no shell reads this command. Give its words as a list, or add "shell: true".');
  return command.trim().split(/\s+/);
}

/** The first batch is checked at once, so that a run from another collection is refused before the program starts. */
function requestsInBatches(
  [first, ...later]: Topic[][],
  open: (batch: Topic[]) => Iterable<Request>,
): Iterable<Request> {
  const checked = open(first);
  function* requests(): Generator<Request> {
    yield* checked;
    for (const batch of later) yield* open(batch);
  }
  return requests();
}

/** Makes the requests lazily, so that only one topic's text is in memory at a time. */
function requestsOf(rows: readonly TopicRow[], index?: Index): Iterable<Request> {
  const numbers = index?.findDocuments(rows.flatMap(({ docnos }) => docnos));
  for (const { id, docnos } of numbers ? rows : []) {
    const absent = docnos.find((docno) => !numbers?.has(docno));
    if (absent !== undefined)
      throw new InputError(`topic ${id} has the document ${quoted(absent)}, whose text the index lacks`);
  }
  function* requests(): Generator<Request> {
    for (const { id, text, docnos, scores } of rows) {
      // Text is compressed in blocks. Reading documents in the index's order decompresses each block only once.
      const rising = docnos.flatMap((docno) => numbers?.get(docno) ?? []).sort((a, b) => a - b);
      const texts = new Map(rising.map((document) => [document, index?.text(document)]));
      const documents = docnos.map((docno, i) => ({
        docno,
        score: scores[i],
        text: texts.get(numbers?.get(docno) ?? -1),
      }));
      yield { topic: id, query: splitExpanded(text).original, documents };
    }
  }
  return requests();
}
