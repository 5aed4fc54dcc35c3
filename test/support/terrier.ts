import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { vi } from 'vitest';
import { runFront } from '../../src/terrier/front.ts';
import { shared } from './shared.ts';

export const BIN = fileURLToPath(new URL('../../bin', import.meta.url));

/** A Terrier home for a collection. `stopList` links Terrier's own into its share folder. */
export function terrierHome(root, files, { stopList = false, properties = '' } = {}) {
  for (const folder of ['etc', 'share']) mkdirSync(join(root, folder), { recursive: true });
  const list = join(root, 'share/stopword-list.txt');
  if (stopList) symlinkSync(shared('data/terrier-tests/stopword-list.txt'), list);
  else writeFileSync(list, 'the\nof\n');
  writeFileSync(join(root, 'etc/collection.spec'), files.join('\n'));
  writeFileSync(
    join(root, 'etc/terrier.properties'),
    readFileSync(`${BIN}/../etc/terrier.properties.sample`) + properties,
  );
  const env = { TERRIER_HOME: root };
  return {
    root,
    path: (name) => join(root, name),
    result: (name) => readFileSync(join(root, 'var/results', name), 'utf8'),
    results: () => readdirSync(join(root, 'var/results')).sort(),
    /** Through the real script. */
    spawn: (...words) =>
      spawnSync(`${BIN}/trec_terrier.sh`, words, { encoding: 'utf8', env: { ...process.env, ...env } }),
    /** In this process, which is quicker. It rejects where the script would fail. */
    async run(...words) {
      const said = { stdout: '', stderr: '' };
      const spy = vi.spyOn(process.stderr, 'write').mockImplementation((text) => {
        said.stderr += text;
        return true;
      });
      const say = (message) => process.stderr.write(`${message}\n`);
      try {
        await runFront(words, {
          env,
          print: (text) => (said.stdout += text),
          say,
          warn: say,
          begin: () => ({ update() {}, end() {} }),
          jobs: 1,
        });
        return said;
      } finally {
        spy.mockRestore();
      }
    },
  };
}

export function referenceTable(name) {
  const [header, ...rows] = readFileSync(shared(`terrier/reference/${name}`), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((key, i) => [key, row[i]])));
}
