// Finds the kernels and their AssemblyScript files. A kernel is any folder that has an assembly/kernel.ts.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Each kernel's name, its folder and its source files, of which the first is the entry point. */
export function findKernels(root = 'src/kernels') {
  return readdirSync(root).flatMap((name) => {
    const entry = `${root}/${name}/assembly/kernel.ts`;
    return existsSync(entry) ? { name, folder: `${root}/${name}`, files: [...importedFiles(entry)] } : [];
  });
}

/** The file that an import in `file` names. AssemblyScript leaves the extension out. */
export function resolveImport(file, path) {
  return posix.join(posix.dirname(file), `${path}.ts`);
}

function importedFiles(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)'/g)) {
    importedFiles(resolveImport(file, path), found);
  }
  return found;
}
