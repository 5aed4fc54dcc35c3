// Reads a part of a data set through the exporter of the user's own ir_datasets package.
import { execa } from 'execa';
import { InputError, type Warn } from '../../base/errors.ts';

const KEPT_CHARACTERS = 1 << 16;
const NOT_INSTALLED =
  'the program ir_datasets is not on the PATH. Install it with "pip install ir_datasets", or activate the Python environment that has it.';

/** `part` is docs, queries or qrels. They come as JSON Lines, which keep the names of their fields. */
export async function* exportedChunks(id: string, part: string, warn?: Warn): AsyncGenerator<Buffer> {
  const place = { file: `irds:${id}` };
  if (!/^\w[^\s"]*$/.test(id)) throw new InputError('expected the id of a data set, as in irds:vaswani.', place);
  const exporter = execa('ir_datasets', ['export', id, part, '--format', 'jsonl'], {
    stdin: 'ignore',
    buffer: false,
    reject: false,
  });
  let log = '';
  exporter.stderr?.setEncoding('utf8').on('data', (text) => {
    log = (log + text).slice(-KEPT_CHARACTERS);
  });
  try {
    if (exporter.pid !== undefined) yield* exporter.stdout;
    const { failed, code, exitCode, signal } = await exporter;
    // Windows has no error code for a missing program, and its shell reports the fault instead.
    if (code === 'ENOENT' || (failed && log.includes('is not recognized as')))
      throw new InputError(NOT_INSTALLED, place);
    // The exporter ends with status 0 when the data set lacks the part.
    if (failed || /does not provide/.test(log)) {
      const cause = lastLine(log) ?? `it ended with ${signal ?? code ?? `status ${exitCode}`}`;
      const advice = cause.startsWith('KeyError') ? 'Check the id with "ir_datasets list".' : '';
      throw new InputError(`"ir_datasets export ${id} ${part}" failed: ${cause}. ${advice}`.trim(), place);
    }
    const skipped = /Skipping the following fields.*/.exec(log)?.[0].matchAll(/\('(\w+)'/g);
    const names = Array.from(skipped ?? [], ([, name]) => name).join(', ');
    if (names) warn?.(`${place.file}: ir_datasets cannot export these fields of its ${part}: ${names}.`);
  } finally {
    exporter.kill();
  }
}

function lastLine(log: string): string | undefined {
  return log
    .split(/[\r\n]+/)
    .findLast((line) => line.trim() !== '')
    ?.slice(0, 300)
    .replace(/[.\s]+$/, '');
}
