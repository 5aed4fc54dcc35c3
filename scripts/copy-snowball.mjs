// An index must give the same terms in every release, so the Snowball stemmers ship inside the package. Their library
// also asks for Node 22 without needing it, which some installers would enforce on a dependency.
import { cpSync } from 'node:fs';
import { join } from 'node:path';

const LIBRARY = 'node_modules/multilingual-stemmer';

export function copySnowball(folder) {
  cpSync(join(LIBRARY, 'dist'), folder, { recursive: true, filter: (file) => !/\.(d\.ts|browser\.js)/.test(file) });
  for (const notice of ['LICENSE', 'README.md']) cpSync(join(LIBRARY, notice), join(folder, notice));
  // The library carries only its own licence, and Snowball's asks that its notice go with every copy.
  cpSync('scripts/snowball-licence.txt', join(folder, 'LICENSE.snowball'));
}
