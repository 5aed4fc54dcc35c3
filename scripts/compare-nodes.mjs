// Checks that an installed package writes the same bytes under several builds of Node as under this one.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Added to the starter experiment, since these depend most on logarithms, exponentials and powers. */
const SYSTEMS = `
  listnet:
    - retrieve: BM25
    - features: [PL2, DPH, BB2, In_expB2, DirichletLM, Length]
    - learn: ListNet
  rm3:
    - retrieve: QLD
    - expand: RM3
`;
const TOPICS = ['-i', 'index', '-t', 'sample/topics.trec'];
const TUNE = ['tune', ...TOPICS, '--qrels', 'sample/qrels', '-m', 'PL2', '--measure', 'RBP', '--folds', '3'];
const COMMANDS = [
  ['index', 'sample/documents.trec', '-i', 'index', '--fields', 'title,text'],
  ['retrieve', ...TOPICS, '-m', 'DPH', '--expand', 'Bo1', '-o', 'out/dph.run'],
  [...TUNE, '--optimiser', 'gradient', '-o', 'out/tuned.run'],
  ['run', 'whippet.yaml', '-o', 'out/results'],
];
/** These say which Node made them, and when. */
const DESCRIBES_MACHINE = /provenance\.json$|report\.html$|metadata/;

/** `whippet` is the installed program, and `nodes` are paths. Each Node works in a folder of its own below `scratch`. */
export function compareNodes(whippet, nodes, scratch) {
  const [first, ...others] = [process.execPath, ...nodes].map((node, i) => {
    const folder = join(scratch, `node-${i}`);
    mkdirSync(join(folder, 'out'), { recursive: true });
    // All share one code cache, as they do when a user switches between releases.
    const options = { cwd: folder, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, XDG_CACHE_HOME: scratch } };
    const name = execFileSync(node, ['-p', "process.version + ' on ' + process.arch"], options).trim();
    return { folder, name, run: (words) => execFileSync(node, [whippet, ...words], options) };
  });
  const expected = outputsOf(first);
  for (const other of others) {
    const found = outputsOf(other);
    assert.deepEqual([...found.keys()], [...expected.keys()], `Node ${other.name} wrote other files`);
    for (const [file, bytes] of found)
      assert.ok(bytes.equals(expected.get(file)), `${file} differs under Node ${other.name}`);
    cpSync(join(first.folder, 'out/results'), join(other.folder, 'out/results'), { recursive: true });
    other.run(['run', 'whippet.yaml', '-o', 'out/results', '--verify']);
    console.log(
      `Node ${other.name} writes the same ${found.size} outputs as ${first.name}, and verifies its experiment.`,
    );
  }
}

function outputsOf({ folder, run }) {
  run(['init', '.']);
  appendFileSync(join(folder, 'whippet.yaml'), SYSTEMS);
  const out = join(folder, 'out');
  for (const words of COMMANDS) {
    const printed = run([...words, '--jobs', '2', ...(words[0] === 'run' ? [] : ['--no-config'])]);
    if (words[0] !== 'index') writeFileSync(join(out, `${words[0]}.stdout`), printed);
  }
  const files = readdirSync(out, { recursive: true }).sort();
  const compared = files.filter((file) => statSync(join(out, file)).isFile() && !DESCRIBES_MACHINE.test(file));
  return new Map(compared.map((file) => [file, readFileSync(join(out, file))]));
}
