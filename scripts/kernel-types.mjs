// Writes each kernel's interface.ts, the TypeScript type of its exports and imports, from its AssemblyScript source.
// `npm run typecheck` does this first, so hosts are always checked against the current source. The build does it for
// each kernel that it compiles. The files are committed, so that an editor finds them in a fresh clone.
//
//   node scripts/kernel-types.mjs [KERNELS_FOLDER]
import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findKernels, resolveImport } from './kernel-sources.mjs';

const LINE_WIDTH = 120;

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  for (const kernel of findKernels(process.argv[2])) await writeInterface(kernel);
}

/** Leaves the file untouched if it is already up to date. */
export async function writeInterface({ name, folder, files }) {
  const { NodeKind, CommonFlags, Parser } = await import('assemblyscript');
  const statements = new Map(files.map((file) => [file, parse(new Parser(), file)]));
  const isFunction = (node) => node.kind === NodeKind.FunctionDeclaration;

  /** The name and declaration of each function and variable that a file exports. Re-exports are followed. */
  const exportsOf = (file) =>
    statements.get(file).flatMap((node) => {
      if (node.kind === NodeKind.Export) {
        if (!node.path || !node.members)
          throw new Error(`${file}: write each re-export as export { NAME } from 'FILE'`);
        const source = resolveImport(file, node.path.value);
        const offered = new Map(exportsOf(source));
        return node.members.map(({ localName, exportedName }) => {
          if (!offered.has(localName.text)) throw new Error(`${file}: ${source} does not export ${localName.text}`);
          return [exportedName.text, offered.get(localName.text)];
        });
      }
      const declarations = node.kind === NodeKind.Variable ? node.declarations : isFunction(node) ? [node] : [];
      return declarations.filter((each) => each.is(CommonFlags.Export)).map((each) => [each.name.text, each]);
    });

  const exported = exportsOf(files[0]).flatMap(([key, node]) =>
    isFunction(node) ? functionType(key, node, 'export', '    ') : `    ${key}: WebAssembly.Global;`,
  );
  // A declared function is imported from a module named after its file. The Kernel class supplies heap.ts's own.
  const imported = files.flatMap((file) => {
    const declared = statements.get(file).filter((node) => isFunction(node) && node.is(CommonFlags.Declare));
    if (declared.length === 0 || file.endsWith('/shared/assembly/heap.ts')) return [];
    const types = declared.flatMap((node) => functionType(node.name.text, node, 'import', '      '));
    return [`    ${basename(file, '.ts').replace(/.*\W.*/, "'$&'")}: {`, ...types, '    };'];
  });
  const text = [
    '// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.',
    'export interface KernelInterface {',
    `  name: '${name}';`,
    ...['  exports: {', ...exported, '  };'],
    ...(imported.length > 0 ? ['  imports: {', ...imported, '  };'] : ['  imports: Record<string, never>;']),
    '}\n',
  ].join('\n');
  const target = `${folder}/interface.ts`;
  if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
}

function parse(parser, file) {
  parser.parseFile(readFileSync(file, 'utf8'), file, true);
  const [fault] = parser.diagnostics;
  if (fault) throw new Error(`${file}: ${fault}`);
  return parser.sources[0].statements;
}

/**
 * The lines that declare one function, laid out as Biome would. It is written as a property, because TypeScript checks
 * the parameters of a method less strictly.
 */
function functionType(name, { signature }, direction, indent) {
  const parameters = signature.parameters.map(
    (each) => `${each.name.text}: ${valueType(each.type, direction === 'export')}`,
  );
  const result = valueType(signature.returnType, direction === 'import');
  const line = `${indent}${name}: (${parameters.join(', ')}) => ${result};`;
  if (line.length <= LINE_WIDTH) return [line];
  return [`${indent}${name}: (`, ...parameters.map((each) => `${indent}  ${each},`), `${indent}) => ${result};`];
}

/** How JavaScript sees a value. A bool may be passed in as a boolean, but comes out as 0 or 1. A class is an address. */
function valueType(type, passedIn) {
  const name = type.name.identifier.text;
  if (name === 'void') return 'void';
  if (name === 'v128') return 'never';
  if (name === 'i64' || name === 'u64') return 'bigint';
  return name === 'bool' && passedIn ? 'boolean' : 'number';
}
