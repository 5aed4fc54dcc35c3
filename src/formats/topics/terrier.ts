// Reads topics by the rules of Terrier's TRECQuery and SingleLineTRECQuery.
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { examples } from '../../base/phrases.ts';
import { type Call, parseCall } from '../../notation/call.ts';
import { lineCounter } from '../input/lines.ts';
import { readText } from '../input/read.ts';
import { FormatArguments, readInEncoding } from '../terrier/format-arguments.ts';
import type { TopicRecord } from './format.ts';

const FORMATS = [
  { name: 'terrier', keys: ['doctag', 'idtag', 'process', 'skip', 'dropLabels', 'encoding'], read: readTagged },
  { name: 'terrierLines', keys: ['ids', 'encoding'], read: readLines },
];

/** Matches the start of CDATA, a tag (which any `<` opens), an entity or a run of text. */
const PIECE = /<!\[CDATA\[|<(\/?)([^\s<>]*)[^<>]*>?|&[^; <>]*;?|([^<&]+)/g;
const BROKEN_MARKUP = /<!(?:>|\[(?!CDATA\[))/;
const LABELS = new Map([
  ['DESC', /(?<![a-z0-9])description(?![a-z0-9])/gi],
  ['NARR', /(?<![a-z0-9])narrative(?![a-z0-9])/gi],
]);
/** Every topic of the first TREC years has the same heading, which is no part of its query. */
const HEADING = /^\s*Tipster Topic Description\s*$/i;

/** Each record has one part, the query. `format` is in the notation, such as `terrier(process=[TITLE,DESC],skip=NARR)`. */
export async function readTerrierTopics(path: string, format: string, warn: Warn): Promise<TopicRecord[]> {
  const call: Call = parseCall(format);
  const { keys, read } = findNamed('topic format', FORMATS, call.name);
  const given = new FormatArguments(call, keys);
  const { encoding } = given;
  return read(encoding ? await readInEncoding(encoding, path) : await readText(path, warn), given, path, warn);
}

const record = (id: string, line: number, query: string): TopicRecord => ({
  id,
  line,
  parts: new Map([['query', query]]),
});

function readLines(text: string, given: FormatArguments, file: string): TopicRecord[] {
  const hasIds = given.flag('ids', true);
  const records: TopicRecord[] = [];
  for (const [i, saved] of text.split('\n').entries()) {
    const line = saved.trim();
    if (line === '' || line.startsWith('#')) continue;
    if (records.length === 0 && /^<[a-z?][^<>]*>/i.test(line))
      throw new InputError('expected one query a line, found a tag. Read it as tagged topics.', { file, line: i + 1 });
    const end = line.search(/[ \t:]|$/);
    records.push(
      hasIds ? record(line.slice(0, end), i + 1, line.slice(end + 1)) : record(String(records.length + 1), i + 1, line),
    );
  }
  return records;
}

function tagsOf(given: FormatArguments) {
  const upper = (key: string, fallback: string[]) => given.words(key, fallback).map((tag) => tag.toUpperCase());
  const [process, skip] = [upper('process', ['TITLE']), upper('skip', ['DESC', 'NARR'])];
  const both = process.find((tag) => skip.includes(tag));
  if (both) throw new InputError(`the topic tag ${both} is both processed and skipped. Choose one.`);
  const [doctag, idtag] = [given.word('doctag', 'TOP').toUpperCase(), given.word('idtag', 'NUM').toUpperCase()];
  const isListed = (tag: string) => process.length === 0 || [doctag, idtag, ...process, ...skip].includes(tag);
  return { doctag, idtag, process, skip, isListed, dropLabels: given.flag('dropLabels', true) };
}

/** Text belongs to the innermost listed tag that is open, but the id ends at the first tag after it. */
function readTagged(text: string, given: FormatArguments, file: string, warn: Warn): TopicRecord[] {
  const { doctag, idtag, process, skip, isListed, dropLabels } = tagsOf(given);
  const lineOf = lineCounter(text);
  const topics: { line: number; id: string; query: string }[] = [];
  const [seen, joined] = [new Set<string>(), new Set<string>()];
  let open: string[] = [];
  let unlisted: string | undefined;
  let closesTopics = false;
  for (const { 1: closing, 2: name, 3: words, index } of text.matchAll(PIECE)) {
    const [topic, part] = [topics[topics.length - 1], open.at(-1)];
    if (words !== undefined && part !== undefined && !skip.includes(part) && words.trim() !== '') {
      if (part === idtag) topic.id += unlisted || topic.id ? '' : words;
      else if (!(unlisted === 'HEAD' && HEADING.test(words))) {
        const label = dropLabels && LABELS.get(part);
        topic.query += ` ${label ? words.replace(label, ' ') : words}`;
        if (unlisted) joined.add(`<${unlisted.toLowerCase()}>`);
      }
    }
    if (!name || /^[!?]/.test(name)) continue;
    const tag = name.toUpperCase();
    seen.add(tag);
    unlisted = closing || isListed(tag) ? undefined : tag;
    if (tag === doctag) {
      open = closing ? [] : [tag];
      if (closing) closesTopics = true;
      else topics.push({ line: lineOf(index), id: '', query: '' });
    } else if (closing) open.length = open.includes(tag) ? open.lastIndexOf(tag) : open.length;
    else if (open.length > 0 && isListed(tag)) open.push(tag);
    else if (tag === idtag)
      throw new InputError(`this <${name}> is outside any topic. Add <${doctag}> before it.`, {
        file,
        line: lineOf(index),
      });
  }
  const offer = `It has ${seen.size > 0 ? `the tags ${examples([...seen], 12)}` : 'no tags'}.`;
  if (topics.length === 0) throw new InputError(`found no <${doctag}> in this file. ${offer}`, { file });
  if (closesTopics && open.length > 0) {
    const cause = `this <${doctag}> is not closed. Add </${doctag}>, or check whether the file is truncated.`;
    throw new InputError(cause, { file, line: topics[topics.length - 1].line });
  }
  const place = describePlace({ file });
  const absent = process.filter((tag) => !seen.has(tag));
  if (absent.length > 0) warn(`${place}: no topic has ${examples(absent)}. ${offer}`);
  const broken = BROKEN_MARKUP.exec(text);
  if (broken)
    warn(
      `${describePlace({ file, line: lineCounter(text)(broken.index) })}: Terrier would discard the text after "${broken[0]}", which may hold whole topics. Whippet keeps it.`,
    );
  if (joined.size > 0)
    warn(
      `${place}: the text of ${examples([...joined])} joins the queries, as in Terrier. Skip those tags to leave it out.`,
    );
  return topics.map(({ line, id, query }) => {
    if (id === '') throw new InputError(`this topic has no <${idtag}>. Give every topic one.`, { file, line });
    return record(idOf(id), line, query);
  });
}

/** Takes the last word as the id. `Number: 051` gives 51, to match TREC's qrels. */
function idOf(text: string): string {
  const numbered = /^\s*number\s*:\s*0*(\d+)\s*$/i.exec(text);
  return numbered ? numbered[1] : (text.trim().split(/\s+/).at(-1) ?? '');
}
