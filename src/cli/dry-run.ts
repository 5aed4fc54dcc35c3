import { isCiff } from '../formats/ciff/detect.ts';
import type { ReadOptions } from '../formats/corpus/piece.ts';
import type { Terminal } from './command.ts';
import { jsonText } from './flags.ts';

/** Prints what a corpus would be read as. */
export async function dryRun(corpus: string[], reading: ReadOptions, json: boolean, terminal: Terminal): Promise<void> {
  const { previewCorpus } = await import('../formats/corpus/preview.ts');
  const preview = (await isCiff(corpus, reading.format))
    ? await (await import('../formats/ciff/preview.ts')).previewCiff(corpus[0])
    : await previewCorpus(corpus, reading, terminal.warn);
  const { path, docno, text, fields } = preview.first;
  const lines = [
    ...preview.files.map((file) => `${(file.format ?? 'none').padEnd(6)} ${file.path}`),
    '',
    `The first document, from ${path}:`,
    `docno: ${docno}`,
    ...Object.entries(fields).map(([name, words]) => `field ${name}: ${words}`),
    `text: ${text}`,
  ];
  if (json) terminal.print(jsonText(preview));
  else terminal.show(`${lines.join('\n')}\n`);
}
