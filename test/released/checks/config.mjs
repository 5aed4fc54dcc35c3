// The keys of config files, and the JSON Schema of experiments.
import { mapValues, setOf } from '../compare.mjs';
import { commandsIn, flagsIn } from './commands.mjs';

const NOT_KEYS = ['config', 'no-config', 'help'];

const unset = (keys) => mapValues(setOf(keys), () => null);

function loadConfig(workspace, content) {
  workspace.write('keys.json', JSON.stringify(content));
  return workspace.attempt('list formats --config keys.json');
}

/** Leaves out, one at a time, the keys that the release accepts only in a command's section. */
function sharedKeys(workspace, keys) {
  const refused = /(\S+) cannot be shared/.exec(loadConfig(workspace, unset(keys)).stderr)?.[1];
  return refused
    ? sharedKeys(
        workspace,
        keys.filter((key) => key !== refused),
      )
    : keys;
}

/** The keys are the long flags, in each command's section and at the top level. */
function keysFromHelp(workspace) {
  const keysOf = (name) => Object.keys(flagsIn(workspace.whippet(`help ${name}`))).map((flag) => flag.slice(2));
  const sections = mapValues(setOf(commandsIn(workspace.whippet('help'))), (_, name) =>
    keysOf(name).filter((key) => !NOT_KEYS.includes(key)),
  );
  sections.terrier = ['plugin', 'quiet'];
  return { sections, top: sharedKeys(workspace, [...new Set(Object.values(sections).flat())]) };
}

/** Every command refuses a config with an unknown key, so one command that succeeds has accepted them all. */
function acceptedKeys(workspace, keys) {
  for (const content of [mapValues(keys.sections, unset), unset(keys.top)]) {
    const { status, stderr } = loadConfig(workspace, content);
    if (status !== 0) throw new Error(`A released config key is refused: ${stderr}`);
  }
  return keys;
}

export function config(workspace, released) {
  const keys = acceptedKeys(workspace, released?.keys ?? keysFromHelp(workspace));
  workspace.write('misspelt.yaml', 'retrieve: { no-such-key: 1 }\n');
  const unknownKey = workspace.attempt('list formats --config misspelt.yaml').status;
  workspace.write(
    'whippet.yaml',
    `index: { index: idx, positions: yes, fields: [title, text] }
topics: topics.trec
jobs: 1
depth: 3
retrieve: { depth: 5, Topic_Fields: [title, desc], parameter: { k1: 0.9, b: 0.4 }, tag: 007 }
`,
  );
  workspace.write(
    'sub/other.ts',
    "const depth: number = 2;\nexport default { index: '../idx', retrieve: { depth } };\n",
  );
  workspace.whippet('index documents.trec --no-positions');
  const { positions, fields } = workspace.json('inspect');
  const runs = workspace.digests('retrieve', ['--quiet', '-k 2 -p b=0.1', '--config sub/other.ts --query otter']);
  return { keys, unknownKey, positions, fields, runs };
}

/** Notes the types, choices and default that a schema allows at each path, however its definitions are arranged. */
function collect(root, node, path, found) {
  // A fuse stage holds stages, so the schema is recursive.
  if (typeof node !== 'object' || path.length > 6) return;
  if (node.$ref) {
    const target = node.$ref
      .split('/')
      .slice(1)
      .reduce((parent, key) => parent[key], root);
    collect(root, target, path, found);
  }
  const name = path.join('.') || 'the file';
  const types = [node.type ?? []].flat().flatMap((type) => (type === 'number' ? [type, 'integer'] : type));
  const choices = (node.enum ?? []).map((choice) => `=${choice}`);
  found[name] = {
    ...found[name],
    ...setOf([...types, ...choices]),
    ...('default' in node && { default: node.default }),
  };
  for (const option of [node.anyOf, node.oneOf, node.allOf].flat()) collect(root, option, path, found);
  for (const [key, child] of Object.entries(node.properties ?? {})) collect(root, child, [...path, key], found);
  collect(root, node.additionalProperties, [...path, '*'], found);
  collect(root, node.items, [...path, '[]'], found);
}

export function schema(workspace) {
  workspace.whippet('init demo');
  workspace.whippet('run demo/whippet.yaml --dry-run');
  const root = JSON.parse(workspace.read('demo/whippet.schema.json'));
  const keys = {};
  collect(root, root, [], keys);
  return { initWrites: setOf(workspace.filesIn('demo')), keys };
}
