// Builds the report's provenance section for `compare --html`.
import { basename } from 'node:path';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { filesOf } from '../../formats/collections/find.ts';
import { namesIrDataset, openInput, splitPartName } from '../../formats/input/open.ts';
import { isRegularFile } from '../../formats/runs/blocks.ts';
import { sha256OfFile, sha256OfStream } from '../../storage/sha256.ts';
import type { ProvenanceSection } from './input.ts';

/** The provenance of a comparison of files: their hashes, and the settings that repeat it. */
export async function describeComparison(
  { systems, test, correction, alpha, seed, trials, level }: Comparison,
  qrels: string | object,
  runs: readonly (string | object)[],
): Promise<ProvenanceSection[]> {
  const inputs: [string, string][] = [];
  for (const file of typeof qrels === 'string' ? await filesOf(qrels, 'qrels') : [qrels])
    inputs.push(['qrels', await describeFile(file)]);
  for (const [i, run] of runs.entries()) inputs.push([systems[i].name, await describeFile(run)]);
  const settings = Object.entries({ test, correction, alpha, seed, trials, level });
  return [
    { title: 'Inputs, with their SHA-256', entries: inputs },
    { title: 'Settings', entries: settings.map(([name, value]) => [name, String(value)]) },
  ];
}

/** As `sha256sum` prints it, without the folder, which would differ from one machine to the next. */
async function describeFile(file: string | object): Promise<string> {
  if (typeof file !== 'string') return 'given in memory';
  const inside = splitPartName(file);
  if (inside) return `${await sha256OfStream(openInput(file))}  ${namesIrDataset(file) ? file : inside.part}`;
  if (!isRegularFile(file)) return 'read from a pipe';
  return `${await sha256OfFile(file)}  ${basename(file)}`;
}
