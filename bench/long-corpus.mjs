// Joins the benchmark collection's documents into long ones, and its topics into long ones, the same on every run.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rowsOf } from './generating.mjs';
import { ensure } from './setup.mjs';

/** The number of short documents in a long one is log-normal, with this median and this deviation of its logarithm. */
const MEDIAN_PARTS = 30;
const SPREAD = 1;
const LEAST_WORDS = 45;

/**
 * Beside the collection, a folder that has tsv/, the same topics with qrels, and long-topics.tsv with long-topics.qrels.
 * long-topics-short-documents.qrels judges the documents of the collection itself.
 */
export function ensureLongCorpus(corpus) {
  return ensure(`${corpus}-long`, (draft) => writeCollection(corpus, draft));
}

function writeCollection(corpus, draft) {
  mkdirSync(join(draft, 'tsv'), { recursive: true });
  const homes = joinDocuments(join(corpus, 'tsv'), join(draft, 'tsv'));
  const topics = rowsOf(join(corpus, 'topics.tsv'), '\t');
  const { queries, groups } = joinTopics(topics);
  const qrels = rowsOf(join(corpus, 'qrels'), ' ');
  const files = {
    'topics.tsv': readFileSync(join(corpus, 'topics.tsv')),
    'topics-250.tsv': readFileSync(join(corpus, 'topics-250.tsv')),
    'long-topics.tsv': queries.map((query, i) => `${i + 1}\t${query}\n`).join(''),
    qrels: mapQrels(qrels, { homes }),
    'long-topics.qrels': mapQrels(qrels, { homes, groups }),
    'long-topics-short-documents.qrels': mapQrels(qrels, { groups }),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(draft, name), content);
}

/** Gives the long document that each short one went into. */
function joinDocuments(source, target) {
  let state = 1;
  const random = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const homes = new Map();
  let count = 0;
  for (const name of readdirSync(source).sort()) {
    const rows = rowsOf(join(source, name), '\t');
    const lines = [];
    for (let first = 0; first < rows.length; ) {
      const parts = rows.slice(first, first + Math.ceil(MEDIAN_PARTS * Math.exp(SPREAD * normal())));
      const docno = `L${count++}`;
      for (const [part] of parts) homes.set(part, docno);
      lines.push(`${docno}\t${parts.map(([, text]) => text).join(' ')}\n`);
      first += parts.length;
    }
    writeFileSync(join(target, name), lines.join(''), 'latin1');
  }
  return homes;
}

/** `groups` gives the long topic that each short one went into. The last few, too short together, go into none. */
function joinTopics(topics) {
  const queries = [];
  const groups = new Map();
  let waiting = [];
  for (const topic of topics) {
    waiting.push(topic);
    const query = waiting.map(([, text]) => text).join(' ');
    if (query.split(' ').length < LEAST_WORDS) continue;
    queries.push(query);
    for (const [id] of waiting) groups.set(id, queries.length);
    waiting = [];
  }
  return { queries, groups };
}

/** A whole takes the highest label among its parts. */
function mapQrels(qrels, { homes, groups }) {
  const labels = new Map();
  for (const [topic, , docno, label] of qrels) {
    if (groups && !groups.has(topic)) continue;
    const pair = `${groups?.get(topic) ?? topic} 0 ${homes?.get(docno) ?? docno}`;
    labels.set(pair, Math.max(labels.get(pair) ?? 0, Number(label)));
  }
  return [...labels].map(([pair, label]) => `${pair} ${label}\n`).join('');
}
