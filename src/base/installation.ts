// Describes the installed package: its version, and where its files are.
import { fileURLToPath } from 'node:url';

declare const WHIPPET_BUILD: { version: string; code: string };

/** The package's version, and a hash of its source that changes with any edit. The build fills both in. */
export const build = WHIPPET_BUILD;

/** A file that ships with the package. This module lies two folders below the root, as source and as a bundle. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
