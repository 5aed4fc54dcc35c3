// Compiles a JavaScript or TypeScript file with jiti, and lists what it imports.
import { InputError } from '../../base/errors.ts';
import { jitiFor } from './jiti.ts';

/** Whether a module is asked for by `import` or by `require`. A package may offer a different file to each. */
export type ImportStyle = 'import' | 'require';

export interface Compiled {
  /** The body of a CommonJS module, in which `import` has become a call of `jitiImport`. Lines keep their numbers. */
  code: string;
  /** The imports whose names are written out, in order. */
  imports: { way: ImportStyle; specifier: string }[];
  /** Whether a function requires a module by a computed name, which may happen long after loading. */
  requiresLate: boolean;
}

/** The parts of Babel's syntax tree that are read here. */
interface Call {
  node: {
    callee: { name?: string };
    arguments: { value?: unknown; quasis?: { value: { cooked: string } }[] }[];
  };
  getFunctionParent(): unknown;
}
type Tree = { path: { traverse(visitor: { CallExpression(call: Call): void }): void } };

/** Babel renames a `require` that the script declares for itself, as with `createRequire`. */
const IMPORTING = /^(jitiImport|_?require\d*)$/;
const FAILURE = /^exports\.__JITI_ERROR__ = (.*)$/s;

/** The text decides the module system, whatever a nearby package.json says. Only `import` allows a top-level await. */
export function compile(path: string, source: string, way: ImportStyle, name = path): Compiled {
  const found: Omit<Compiled, 'code'> = { imports: [], requiresLate: false };
  function CallExpression(call: Call): void {
    const { callee, arguments: [first] = [] } = call.node;
    if (!first || !IMPORTING.test(callee.name ?? '')) return;
    const specifier = first.quasis?.length === 1 ? first.quasis[0].value.cooked : first.value;
    const way = callee.name === 'jitiImport' ? 'import' : 'require';
    if (typeof specifier === 'string') found.imports.push({ way, specifier });
    else if (way === 'require' && call.getFunctionParent()) found.requiresLate = true;
  }
  const ts = /\.[cm]?ts$/i.test(path);
  const code = jitiFor(path, { interopDefault: true }).transform({
    filename: path,
    source: source.replace(/^#!.*/, ''),
    ts,
    async: way === 'import',
    babel: {
      sourceType: ts ? 'module' : 'unambiguous',
      parserOpts: { allowReturnOutsideFunction: true },
      plugins: [{ post: (tree: Tree) => tree.path.traverse({ CallExpression }) }],
    },
  });
  const [, failure] = FAILURE.exec(code) ?? [];
  if (failure === undefined) return { code, ...found };
  const { message, line } = JSON.parse(failure) as { message: string; line: number };
  throw new InputError(message.split('\n')[0].trim(), { file: name, line: line || undefined });
}
