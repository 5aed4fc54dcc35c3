// The Model Context Protocol over stdio: one JSON-RPC message on each line. The tools have Pyserini's names.
import type { Warn } from '../base/errors.ts';
import { build } from '../base/installation.ts';
import { type OptionSet, pick } from '../notation/options.ts';
import { objectSchema } from './json-schema.ts';
import { LIMITS, statusOf } from './limits.ts';
import type { ServeOptions } from './options.ts';
import { PARAMETERS, readParameters, recordOf } from './parameters.ts';
import { Service } from './service.ts';

/** The newest comes first. They do not differ in anything that this server does. */
const PROTOCOL_VERSIONS = ['2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05'];
const ERRORS = { parse: -32700, request: -32600, method: -32601, parameters: -32602 };

const index = { type: 'text', about: "the index's name, from list_indexes (default: the first)" } as const;
const maxLength = { ...PARAMETERS.search.max_doc_length, default: 2000 } as const;

interface Tool {
  name: string;
  description: string;
  parameters: OptionSet;
  call(service: Service, index: string | undefined, rest: object): Promise<string>;
}

const TOOLS: readonly Tool[] = [
  {
    name: 'search',
    description: "Search an index by keywords. Returns the best documents, with each one's id, score and text.",
    parameters: { ...pick(PARAMETERS.search, 'query', 'hits', 'model', 'expand'), index, max_doc_length: maxLength },
    call: (service, name, rest) => service.search(name, rest),
  },
  {
    name: 'get_document',
    description: "Get a document's whole text by its id.",
    parameters: { ...PARAMETERS.document, index },
    call: (service, name, rest) => service.document(name, rest),
  },
  {
    name: 'list_indexes',
    description: 'List the indexes that can be searched, with their sizes.',
    parameters: {},
    call: (service) => service.listIndexes(),
  },
];

interface Channel {
  /** Ends when the client closes stdin, or the server is told to stop. */
  lines: AsyncIterable<string>;
  print(text: string): void;
  warn: Warn;
}

/** Answers messages side by side, and resolves when the lines have ended and all of them are answered. */
export async function serveMcp(options: ServeOptions, { lines, print, warn }: Channel): Promise<void> {
  const service = await Service.open(options, warn);
  const underWay = new Set<Promise<void>>();
  try {
    for await (const line of lines) {
      if (line.trim() === '') continue;
      const answering: Promise<void> = answerLine(service, line, warn).then((reply) => {
        if (reply) print(`${JSON.stringify(reply)}\n`);
        underWay.delete(answering);
      });
      underWay.add(answering);
    }
    await Promise.all(underWay);
  } finally {
    await service.close();
  }
}

const failure = (id: unknown, code: number, message: string) => ({ jsonrpc: '2.0', id, error: { code, message } });

async function answerLine(service: Service, line: string, warn: Warn): Promise<object | undefined> {
  if (line.length > LIMITS.bodyBytes) return failure(null, ERRORS.request, 'the message is too long');
  let message: unknown;
  try {
    message = JSON.parse(line);
  } catch {
    return failure(null, ERRORS.parse, 'the message is not JSON');
  }
  const { id, method, params, result: answered, error } = Object(message);
  if (answered !== undefined || error !== undefined) return undefined;
  if (typeof method !== 'string') return failure(id ?? null, ERRORS.request, 'a request needs a method');
  if (id === undefined) return undefined;
  const success = (result: object) => ({ jsonrpc: '2.0', id, result });
  const { protocolVersion, name, arguments: given } = Object(params);
  if (method === 'ping') return success({});
  if (method === 'initialize')
    return success({
      protocolVersion: PROTOCOL_VERSIONS.includes(protocolVersion) ? protocolVersion : PROTOCOL_VERSIONS[0],
      capabilities: { tools: {} },
      serverInfo: { name: 'whippet', version: build.version },
    });
  if (method === 'tools/list') return success({ tools: TOOLS.map(describeTool) });
  if (method !== 'tools/call') return failure(id, ERRORS.method, `there is no method ${method}`);
  const tool = TOOLS.find((each) => each.name === name);
  if (!tool) return failure(id, ERRORS.parameters, `there is no tool ${JSON.stringify(name)}`);
  return success(await callTool(service, tool, given ?? {}, warn));
}

function describeTool({ name, description, parameters }: Tool) {
  return { name, description, inputSchema: objectSchema(parameters), annotations: { readOnlyHint: true } };
}

/** A tool's failure is a result, so that the model that called it can read the message. */
async function callTool(service: Service, tool: Tool, given: unknown, warn: Warn) {
  try {
    const { index: name, ...rest } = readParameters(tool.parameters, recordOf('arguments', given));
    const text = await tool.call(service, name as string | undefined, rest);
    return { content: [{ type: 'text', text }], structuredContent: JSON.parse(text) };
  } catch (error) {
    const { message } = error as Error;
    if (statusOf(error) === 500) warn(`the tool ${tool.name} failed: ${message}`);
    return { content: [{ type: 'text', text: message }], isError: true };
  }
}
