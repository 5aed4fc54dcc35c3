// The hash that whippet 0.1.0 gave a plug-in's code, which the indexes that it wrote record for their term filters.
// It differs from today's in counting a `require` inside a comment, and in leaving out `#imports` and computed names.
import { readFileSync } from 'node:fs';
import { type Graph, hashOfTexts } from './graph.ts';
import { findLocal, findPackageManifest, isLocal } from './resolve.ts';

const IMPORT = /\b(?:(require)\(|from|import\s*\(?)\s*(['"])([^'"\n]+)\2/g;

export function firstReleaseHash({ entry, modules }: Graph): string {
  const texts: string[] = [];
  const seen = new Set<string>();
  function visit(path: string): void {
    const module = modules.get(path);
    const source = module?.source ?? readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
    seen.add(path);
    texts.push(source);
    if (/\.json$/i.test(path)) return;
    // An `import` counted only if it was left after compiling, which drops those of types and joins those of one file.
    const left =
      module?.compiled?.imports.filter(({ way }) => way === 'import').map(({ specifier }) => specifier) ?? [];
    for (const [, isRequired, , specifier] of source.matchAll(IMPORT)) {
      if (!isRequired && !left.includes(specifier)) continue;
      if (!isRequired) left.splice(left.indexOf(specifier), 1);
      const file = isLocal(specifier) ? findLocal(specifier, path) : undefined;
      if (file && !seen.has(file)) visit(file);
      const manifest = isLocal(specifier) ? undefined : findPackageManifest(specifier, path);
      if (manifest) texts.push(readFileSync(manifest, 'utf8'));
    }
  }
  visit(entry.path);
  return hashOfTexts(texts);
}
