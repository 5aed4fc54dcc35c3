// The HTTP routes. Each checks its request here, and has a worker compute the reply.
import { readFileSync } from 'node:fs';
import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { InputError, type Warn } from '../base/errors.ts';
import { packageFile } from '../base/installation.ts';
import { findNamed } from '../base/names.ts';
import { grouped, quoted } from '../base/phrases.ts';
import type { Access } from './access.ts';
import { checkDepth, LIMITS, RequestError, statusOf } from './limits.ts';
import { checkId, PARAMETERS, readParameters, readTopics, recordOf } from './parameters.ts';
import { readDocumentsRequest, readFeaturesTask, readRetrieveTask } from './remote-requests.ts';
import type { Service } from './service.ts';

type Environment = { Bindings: HttpBindings };
type Exchange = Context<Environment>;

const JSON_TYPE = 'application/json';
const TEXT_TYPE = 'text/plain; charset=utf-8';
const TERRIER_FORMATS = [{ name: 'trec' }, { name: 'json' }, { name: 'letor' }] as const;
/** These hold no data, so they need no token. The page asks for one. */
const PAGE_FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/page.js', ['page.js', 'text/javascript']],
  ['/style.css', ['style.css', 'text/css']],
]);
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export function createRoutes(service: Service, access: Access, warn: Warn): Hono<Environment> {
  const app = new Hono<Environment>();
  const { maxDepth, terrierProperties } = service.options;

  app.use((c, next) => {
    const { incoming, outgoing } = c.env;
    const { host, origin, authorization } = incoming.headers;
    access.checkHost(host);
    if (access.isCrossOrigin(origin, host)) {
      outgoing.setHeader('Access-Control-Allow-Origin', origin as string).setHeader('Vary', 'Origin');
      outgoing.setHeader('Access-Control-Allow-Headers', 'Authorization, Content-Type');
      if (incoming.method === 'OPTIONS') return Promise.resolve(c.body(null, 204));
    }
    if (!PAGE_FILES.has(c.req.path)) access.checkToken(authorization);
    return next();
  });
  app.post('*', bodyLimit({ maxSize: LIMITS.bodyBytes, onError: refuseLargeBody }));

  for (const path of ['/search/:format', '/v1/:index/search/:format'])
    app.get(path, async (c) => {
      const format = findNamed('format', TERRIER_FORMATS, c.req.param('format') ?? '').name;
      const input = readParameters(PARAMETERS.terrier, c.req.queries());
      const request = { ...input, qid: checkId(input.qid), format, properties: terrierProperties };
      return reply(
        await service.ask(c.req.param('index'), 'terrier', request),
        format === 'json' ? JSON_TYPE : TEXT_TYPE,
      );
    });

  const get = (path: string, answer: (index: string | undefined, c: Exchange) => Promise<string> | string) =>
    app.get(path, async (c) => reply(await answer(c.req.param('index'), c)));
  const post = (path: string, answer: (index: string | undefined, body: Record<string, unknown>) => Promise<string>) =>
    app.post(path, async (c) => reply(await answer(c.req.param('index'), await readBody(c))));

  get('/v1', () => service.listIndexes());
  get('/v1/:index', (index) => service.ask(index, 'summary', undefined));
  get('/v1/:index/search', (index, c) => service.search(index, c.req.queries()));
  get('/v1/:index/doc/:docid{.+}', (index, c) =>
    service.document(index, { ...c.req.queries(), docid: c.req.param('docid') }),
  );
  get('/v1/:index/explain', (index, c) => {
    const input = readParameters(PARAMETERS.explain, c.req.queries());
    checkDepth(input.depth, Math.max(maxDepth, PARAMETERS.explain.depth.default));
    return service.ask(index, 'explain', input);
  });
  post('/v1/:index/batch', (index, { topics, ...rest }) => {
    const input = readParameters(PARAMETERS.batch, rest);
    return service.ask(index, 'batch', { ...input, topics: readTopics(topics, input.depth, maxDepth) });
  });
  post('/v1/:index/features', (index, { topics, ...rest }) => {
    const input = readParameters(PARAMETERS.features, rest);
    return service.ask(index, 'features', { ...input, topics: readTopics(topics, input.depth, maxDepth) });
  });

  get('/v1/:index/remote', (index) => service.ask(index, 'description', undefined));
  post('/v1/:index/remote/documents', (index, body) => service.ask(index, 'documents', readDocumentsRequest(body)));
  post('/v1/:index/remote/retrieve', (index, body) =>
    service.ask(index, 'retrieveTask', readRetrieveTask(body, maxDepth)),
  );
  post('/v1/:index/remote/features', (index, body) =>
    service.ask(index, 'featuresTask', readFeaturesTask(body, maxDepth)),
  );

  get('/topics', () =>
    JSON.stringify({ topics: service.topics.map(({ id, text }) => ({ id, text, judged: !!service.qrels?.has(id) })) }),
  );
  get('/openapi.json', async () => JSON.stringify((await import('./openapi.ts')).describeApi(service, access)));
  app.get('/openapi.yaml', async () => {
    const [{ dump }, { describeApi }] = await Promise.all([import('js-yaml'), import('./openapi.ts')]);
    return reply(dump(describeApi(service, access), { noRefs: true, skipInvalid: true }), 'application/yaml');
  });
  for (const [path, [file, type]] of PAGE_FILES)
    app.get(path, (c) => {
      c.env.outgoing.setHeader('Content-Security-Policy', PAGE_POLICY);
      return reply(readFileSync(packageFile(`dist/search-page/${file}`), 'utf8'), `${type}; charset=utf-8`);
    });

  app.notFound((c) => {
    throw new RequestError(404, `there is no route ${c.req.method} ${quoted(c.req.path)}. /openapi.yaml lists them.`);
  });
  app.onError((error, c) => {
    const status = statusOf(error);
    if (status === 500) warn(`${c.req.method} ${quoted(c.req.path)} failed: ${error.message}`);
    if (status === 503) c.env.outgoing.setHeader('Retry-After', '1');
    if (status === 401) c.env.outgoing.setHeader('WWW-Authenticate', 'Bearer');
    const message = status === 500 ? 'the server failed to answer. Its log has the cause.' : error.message;
    return reply(JSON.stringify({ error: message }), JSON_TYPE, status);
  });
  return app;
}

function reply(body: string, type = JSON_TYPE, status = 200): Response {
  return new Response(body, { status, headers: { 'Content-Type': type, 'X-Content-Type-Options': 'nosniff' } });
}

function refuseLargeBody(): never {
  throw new RequestError(413, `a request's body may have at most ${grouped(LIMITS.bodyBytes)} bytes`);
}

async function readBody(c: Exchange): Promise<Record<string, unknown>> {
  const [inUrl] = Object.keys(c.req.queries());
  if (inUrl !== undefined) throw new InputError(`give ${quoted(inUrl)} in the JSON body, and not in the URL`);
  if (!c.req.header('Content-Type')?.toLowerCase().startsWith(JSON_TYPE))
    throw new RequestError(415, `send the body as JSON, with the header "Content-Type: ${JSON_TYPE}"`);
  const body = await c.req.json().catch((error: Error) => {
    throw new InputError(`the body is not JSON: ${error.message}`);
  });
  return recordOf('the body', body);
}
