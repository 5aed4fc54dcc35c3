// Opens jiti, which compiles, resolves and evaluates users' scripts. It is loaded on first use, because it is large.
import { createRequire } from 'node:module';
import type * as Library from 'jiti';

/** All of these are set explicitly, because jiti would otherwise read them from environment variables. */
const OPTIONS: Library.JitiOptions = {
  fsCache: false,
  moduleCache: false,
  sourceMaps: false,
  tryNative: false,
  tsconfigPaths: false,
  jsx: false,
  alias: {},
  // jiti's own interoperation remembers the first value of each export, which breaks live bindings.
  interopDefault: false,
};

export function jitiFor(path: string, options: Library.JitiOptions = {}): Library.Jiti {
  const { createJiti }: typeof Library = createRequire(import.meta.url)('jiti');
  return createJiti(path, { ...OPTIONS, ...options });
}
