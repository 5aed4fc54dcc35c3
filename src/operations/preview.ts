// The preview operation shows how a corpus would be read: the format of each file, and the first document.
import { isCiff } from '../formats/ciff/detect.ts';
import { previewCorpus } from '../formats/corpus/preview.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { analyserOptions, readingOf, readingOptions } from './options/corpus.ts';

const options = { ...readingOptions, fields: analyserOptions.fields };

export const previewOperation = defineOperation({
  options,
  async run(input: OperationInput<typeof options, { corpus: string[] }>, { warn }) {
    const { corpus, format, fields = [] } = input;
    if (await isCiff(corpus, format)) return (await import('../formats/ciff/preview.ts')).previewCiff(corpus[0]);
    return previewCorpus(corpus, { ...readingOf(input), fields }, warn);
  },
});
