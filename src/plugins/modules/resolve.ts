// Finds the file or the installed package that an import names.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ImportStyle } from './compile.ts';
import { jitiFor } from './jiti.ts';

const ENDINGS = ['', '.ts', '.js', '.json', '/index.ts', '/index.js'];
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

export function isLocal(specifier: string): boolean {
  return /^(\.\.?(\/|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/** The user's own file that an import names, or else the package.json of the package that it names. */
export function findImport(
  specifier: string,
  importer: string,
  way: ImportStyle,
): { file?: string; manifest?: string } {
  if (isBuiltin(specifier) || specifier.startsWith('data:')) return {};
  if (isLocal(specifier)) return { file: findLocal(specifier, importer) ?? tryResolving(specifier, importer, way) };
  const manifest = findPackageManifest(specifier, importer);
  if (manifest) return { manifest };
  // What remains is a name from the "imports" of a package.json, or the name of the importer's own package.
  const file = tryResolving(specifier, importer, way);
  const [folder] = PACKAGE_FOLDER.exec(file ?? '') ?? [];
  return folder && !importer.startsWith(folder) ? { manifest: join(folder, 'package.json') } : { file };
}

/** Finds a file as TypeScript does: with or without its extension, and x.ts for x.js. */
export function findLocal(specifier: string, importer: string): string | undefined {
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : resolve(dirname(importer), specifier);
  const places = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')];
  const found = places.find((place) => existsSync(place) && statSync(place).isFile());
  return found && realpathSync(found);
}

export function findPackageManifest(specifier: string, importer: string): string | undefined {
  if (isBuiltin(specifier)) return undefined;
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const folders = createRequire(importer).resolve.paths(specifier) ?? [];
  return folders.map((folder) => join(folder, name, 'package.json')).find(existsSync);
}

function tryResolving(specifier: string, importer: string, way: ImportStyle): string | undefined {
  const url = jitiFor(importer).esmResolve(specifier, { conditions: ['node', way], try: true });
  const path = url?.startsWith('file:') ? fileURLToPath(url) : undefined;
  return path && existsSync(path) ? realpathSync(path) : undefined;
}
