// Terrier's http and rest-singleindex commands, and http_terrier.sh. All start whippet's server on the home's index.
import { InputError } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import { javaNumber } from '../formats/terrier/java-notation.ts';
import { readManifest } from '../index/format/manifest.ts';
import { indexFlag } from '../operations/options/open-index.ts';
import type { Home } from './home.ts';
import { IndexLocation } from './index-location.ts';
import { commandLine } from './options.ts';
import type { TerrierHost, TerrierRequest } from './request.ts';
import { translateRest } from './rest.ts';

const PORT = { type: 'integer', about: 'the port' } as const;

export async function runServing(request: TerrierRequest, home: Home, host: TerrierHost): Promise<void> {
  const [typed = '8080', webapp, extra] = request.files;
  const port = javaNumber('the port', typed, { integer: true, min: 0, max: 65535 });
  if (extra !== undefined)
    throw new InputError(`expected a port and a web application, and found ${quoted(extra)} too`);
  if (webapp !== undefined) host.warn(`whippet runs no JSP, so its own search page takes the place of ${webapp}.`);
  const index = new IndexLocation(home).existing(request);
  const terrierProperties = home.properties.given;
  // A fault in the properties is reported now, and not in the reply to every query.
  translateRest({ query: '' }, terrierProperties, readManifest(index).contents, host.warn);
  if (request.printCommand) host.print(commandLine('serve', { index: indexFlag, port: PORT }, { index, port }));
  else await host.serve({ index: [index], port, terrierProperties });
}
