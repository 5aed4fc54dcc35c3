// Matches paths against the glob patterns of `--include` and `--exclude`.
import type { ReadOptions } from './piece.ts';

/** Tests a path that is relative to a folder or an archive. */
export interface Patterns {
  includes(path: string): boolean;
  excludes(path: string): boolean;
}

/** A pattern may match any consecutive segments of a path, so a folder's name matches everything inside it. */
export async function loadPatterns({ include = [], exclude = [] }: ReadOptions): Promise<Patterns> {
  if (include.length + exclude.length === 0) return { includes: () => true, excludes: () => false };
  const { default: picomatch } = await import('picomatch');
  function matcher(patterns: string[]): (path: string) => boolean {
    const bare = patterns.map((pattern) => pattern.replace(/^\.?\/|\/$/g, ''));
    const matches = picomatch(
      bare.flatMap((pattern) => [`**/${pattern}`, `**/${pattern}/**`]),
      { dot: true },
    );
    return (path) => matches(path.replace(/^(\.{0,2}\/)+/, ''));
  }
  return {
    includes: include.length > 0 ? matcher(include) : () => true,
    excludes: exclude.length > 0 ? matcher(exclude) : () => false,
  };
}
