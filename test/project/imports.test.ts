import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

function check(name, files) {
  for (const [path, code] of Object.entries(files)) scratch.write(`${name}/${path}`, code);
  const words = ['scripts/check-imports.mjs', scratch.path(name)];
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
  return { status, faults: stderr.split('\n').filter(Boolean) };
}

test('imports may point down, and sideways in one direction', () => {
  const files = {
    'worker.ts': "import './cli/a.ts';",
    'cli/a.ts': "import './../tasks.ts'; import 'commander';",
    'tasks.ts': "import './analysis/a.ts';",
    'analysis/a.ts': "import '../formats/a.ts';",
    'formats/a.ts': "// import '../cli/a.ts';\n/**\n * import '../cli/a.ts';\n */",
    'kernels/assembly/a.ts': "import { b } from './b';",
    'kernels/assembly/b.ts': '',
  };
  expect(check('sound', files)).toEqual({ status: 0, faults: [] });
});

test('every kind of import that points up is refused with its line', () => {
  const lines = [
    "import { a } from '../search/a.ts';",
    "import type { A } from '../search/a.ts';",
    "export * from '../search/a.ts';",
    'import "../search/a.ts";',
    "await import('../search/a.ts');",
    "type B = import('../search/a.ts').A;",
  ];
  expect(check('up', { 'search/a.ts': '', 'index/a.ts': lines.join('\n') })).toEqual({
    status: 1,
    faults: lines.map((_, i) => `index/a.ts:${i + 1}: imports search/a.ts, which stands above index`),
  });
});

test("a front may not import another, apart from the command line starting Terrier's", () => {
  const files = {
    'cli/a.ts': "import '../terrier/front.ts';\nimport '../terrier/a.ts';",
    'cli/b.ts': '',
    'library/a.ts': "import type { B } from '../cli/b.ts';",
    'terrier/a.ts': '',
    'terrier/front.ts': '',
  };
  expect(check('fronts', files).faults).toEqual([
    'cli/a.ts:2: imports terrier/a.ts, which belongs to another front',
    'library/a.ts:1: imports cli/b.ts, which belongs to another front',
  ]);
});

test('circles, unlisted folders and imports from outside are refused', () => {
  const files = {
    'analysis/a.ts': "import '../formats/a.ts';",
    'analysis/b.ts': '',
    'formats/a.ts': '',
    'formats/b.ts': "import '../analysis/b.ts';",
    'jobs/a.ts': "import './b.ts';",
    'jobs/b.ts': "import type { A } from './a.ts';",
    'notation/a.ts': "import '../worker.ts';\nimport '../../test/a.ts';",
    'utils/a.ts': '',
    'worker.ts': '',
  };
  expect(check('tangled', files)).toEqual({
    status: 1,
    faults: [
      'utils/a.ts: utils is not in the list of folders',
      'notation/a.ts:1: imports worker.ts, which stands above notation',
      'notation/a.ts:2: imports ../test/a.ts, which is not a source file',
      'a circle of folders: analysis/a.ts:1 imports formats, formats/b.ts:1 imports analysis',
      'a circle of files: jobs/a.ts:1 imports jobs/b.ts, jobs/b.ts:1 imports jobs/a.ts',
    ],
  });
});
