// Checks that imports point down the list of folders and never run in a circle: check-imports.mjs [SOURCE_FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** From the top down. Files directly in src, which are the entry points, stand on the first row. */
const ROWS = [
  ['cli', 'terrier', 'library', 'server'],
  ['operations'],
  ['plugins'],
  ['report'],
  ['pipeline'],
  ['tuning', 'learning', 'neural'],
  ['search'],
  ['models', 'evaluation'],
  ['index'],
  ['analysis', 'formats', 'encoders'],
  ['jobs'],
  ['storage'],
  ['kernels'],
  ['notation'],
  ['base'],
];
/** A front imports nothing from another front, except through these files. */
const FRONT_ENTRIES = {
  cli: ['terrier/front.ts', 'terrier/usage.ts', 'server/options.ts', 'server/server.ts', 'server/mcp.ts'],
  server: ['terrier/rest.ts'],
};
/** Static, dynamic, type and side-effect imports, and re-exports. Bundlers drop type imports, so we read the text. */
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*(['"`])(\.{1,2}\/[^'"`\n]*)\1/g;
const COMMENT_LINE = /^[ \t]*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm;

const root = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const files = new Set(
  readdirSync(root, { recursive: true })
    .filter((name) => /\.[cm]?[jt]s$/.test(name))
    .map((name) => name.replaceAll(sep, '/'))
    .sort(),
);
const imports = [...files].flatMap(importsOf);
const sideways = imports
  .filter(({ from, to }) => row(from) === row(to) && folder(from) !== folder(to))
  .map((edge) => ({ ...edge, from: folder(edge.from), to: folder(edge.to) }));
const faults = [
  ...[...files].filter((file) => row(file) < 0).map((file) => `${file}: ${folder(file)} is not in the list of folders`),
  ...imports.flatMap(faultsOf),
  ...circles(sideways).map((circle) => describeCircle('folders', circle)),
  ...circles(imports).map((circle) => describeCircle('files', circle)),
];
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;

function importsOf(from) {
  const code = readFileSync(join(root, from), 'utf8').replace(COMMENT_LINE, (comment) => comment.replace(/.+/g, ''));
  return [...code.matchAll(RELATIVE_IMPORT)].map((match) => {
    const path = posix.join(posix.dirname(from), match[2]);
    const to = files.has(`${path}.ts`) ? `${path}.ts` : path; // AssemblyScript leaves the extension out
    return { from, to, place: `${from}:${code.slice(0, match.index).split('\n').length}` };
  });
}

function faultsOf({ from, to, place }) {
  if (!files.has(to)) return [`${place}: imports ${to}, which is not a source file`];
  if (row(to) >= 0 && row(to) < row(from)) return [`${place}: imports ${to}, which stands above ${folder(from)}`];
  const joinsFronts = folder(from) !== folder(to) && [from, to].every((file) => ROWS[0].includes(folder(file)));
  if (joinsFronts && !FRONT_ENTRIES[folder(from)]?.includes(to))
    return [`${place}: imports ${to}, which belongs to another front`];
  return [];
}

function folder(file) {
  return file.split('/')[0];
}

function row(file) {
  return file.includes('/') ? ROWS.findIndex((folders) => folders.includes(folder(file))) : 0;
}

/** Depth-first search: an edge back to a node on the current path closes a circle. */
function circles(edges) {
  const found = [];
  const visited = new Set();
  const visit = (node, path) => {
    const start = path.findIndex((edge) => edge.from === node);
    if (start >= 0) found.push(path.slice(start));
    if (visited.has(node)) return;
    visited.add(node);
    for (const edge of edges) if (edge.from === node) visit(edge.to, [...path, edge]);
  };
  for (const { from } of edges) visit(from, []);
  return found;
}

function describeCircle(kind, circle) {
  return `a circle of ${kind}: ${circle.map(({ place, to }) => `${place} imports ${to}`).join(', ')}`;
}
