// Features whose values come from the user's files: Prior and RunScore.

import { resolve } from 'node:path';
import { InputError, type Warn } from '../../base/errors.ts';
import { sameName } from '../../base/names.ts';
import { counted, examples, quoted } from '../../base/phrases.ts';
import { matchSpellings, warnOfSpellings } from '../../base/spellings.ts';
import { readPriors } from '../../formats/priors.ts';
import { readRun } from '../../formats/runs/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import { spellingsIn } from '../../index/read/find-documents.ts';
import { type Index, needsLocalIndex } from '../../index/read/reader.ts';
import { readOnce } from '../../jobs/store/read-once.ts';
import { type Call, formatCall, parseCall, splitArguments } from '../../notation/call.ts';
import { type Declaration, formatSetting, resolveSetting } from '../../notation/parameters.ts';
import { defineFeature } from './feature.ts';

function fileAndSetting(declaration: Declaration, call: Call, folder: string) {
  const { positional, named } = splitArguments(call);
  const [path] = positional;
  if (positional.length !== 1 || typeof path !== 'string')
    throw new InputError(`${formatCall(call)}: expected one file, as in ${declaration.name}("my file.txt")`);
  const setting = resolveSetting(declaration, { ...call, arguments: named });
  return {
    path,
    file: resolve(folder, path),
    setting,
    name: formatSetting({ ...declaration, fixed: [path] }, setting),
  };
}

/** The path in a feature's name, if the feature is one that reads a file. */
export function featureFile(name: string): string | undefined {
  const declaration = [priorDeclaration, runDeclaration].find((each) => sameName(each.name, name.split('(')[0].trim()));
  return declaration && fileAndSetting(declaration, parseCall(name), '.').path;
}

/** A server computes the features of a remote index, and cannot read the client's files. */
export function refuseRemoteFiles(index: Index, names: readonly string[]): void {
  const name = index.server && names.find((each) => featureFile(each) !== undefined);
  if (name) throw needsLocalIndex(index.view.folder, `the feature ${name}`);
}

const priorDeclaration = {
  name: 'Prior',
  usage: 'Prior(FILE)',
  about: "a document's value in a file with a docno and a number on each line",
  parameters: { missing: { default: 0, about: 'the value of a document that the file lacks' } },
};
const priorsOf = readOnce<Float64Array>();

export const prior = defineFeature({
  ...priorDeclaration,
  async open(call, { index, folder, warn }) {
    const { file, setting, name } = fileAndSetting(priorDeclaration, call, folder);
    const values = await priorsOf(file, warn, (own) => placePriors(file, index, own), JSON.stringify(index.view));
    const orMissing = (value: number) => (Number.isNaN(value) ? Number(setting.missing) : value);
    return {
      name,
      file,
      verbatim: true,
      compute: ({ documents }) => Float64Array.from(documents, (document) => orMissing(values[document])),
    };
  },
});

/** Reads a file of priors into an array by document number, with NaN for documents that it does not list. */
async function placePriors(file: string, index: Index, warn: Warn): Promise<Float64Array> {
  const placed = new Float64Array(index.statistics.documents).fill(Number.NaN);
  let [unknown, example] = [0, ''];
  const respelled = new Map<string, string>();
  // Values for other spellings of a docno are placed last, so that an exact match wins.
  const inexact = new Map<number, number>();
  for await (const { docnos, values, lines, verbatim } of readPriors(file, warn)) {
    const found = index.findDocuments([...docnos, ...verbatim.values()]);
    const spellings = spellingsIn(index, found);
    for (const [i, unquoted] of docnos.entries()) {
      const word = verbatim.get(i);
      const docno = word !== undefined && found.has(word) ? word : unquoted;
      if (docno === '') continue;
      const document = found.get(docno);
      if (document === undefined) {
        unknown++;
        example ||= quoted(docno);
        continue;
      }
      const spelling = spellings.get(docno);
      const earlier = spelling === undefined ? placed[document] : (inexact.get(document) ?? Number.NaN);
      if (!Number.isNaN(earlier) && earlier !== values[i])
        throw new InputError(`${quoted(docno)} has another value further up. Keep one.`, { file, line: lines[i] });
      if (spelling === undefined) placed[document] = values[i];
      else {
        inexact.set(document, values[i]);
        respelled.set(docno, spelling);
      }
    }
  }
  for (const [document, value] of inexact) if (Number.isNaN(placed[document])) placed[document] = value;
  warnOfSpellings(`${file} and the index`, 'docno', respelled, warn);
  const known = placed.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
  if (known === 0)
    throw new InputError(
      `none of its docnos, such as ${example}, is in the index, whose first is ${quoted(index.docno(0))}`,
      { file },
    );
  if (unknown > 0) warn(`${file}: ignored ${counted(unknown, 'docno')} that the index lacks, such as ${example}.`);
  if (known < placed.length)
    warn(
      `${file} has no value for ${counted(placed.length - known, 'document')}, which get the value of Prior's parameter "missing".`,
    );
  return placed;
}

const runDeclaration = {
  name: 'RunScore',
  usage: 'RunScore(FILE)',
  about: "the document's score for the topic in another run",
  parameters: {
    missing: {
      default: 'lowest',
      choices: ['lowest', 'zero'],
      about: "the value of a document that the run lacks: the topic's lowest score, or 0",
    },
  },
};
const runOf = readOnce<Run>();

export const runScore = defineFeature({
  ...runDeclaration,
  async open(call, { index, folder, warn }) {
    const { file, setting, name } = fileAndSetting(runDeclaration, call, folder);
    const run = await runOf(file, warn, (own) => readRun(file, own));
    return {
      name,
      file,
      verbatim: true,
      compute({ documents, topic }) {
        const id = run.retrieved(topic.id) > 0 ? undefined : matchSpellings([topic.id], run.topics).get(topic.id);
        const { docnos, scores } = run.ranking(id ?? topic.id);
        const scoreOf = new Map(docnos.map((docno, i) => [docno, scores[i]]));
        const candidates = Array.from(documents, (document) => index.docno(document));
        const spellings = matchSpellings(candidates, docnos);
        if (id !== undefined || spellings.size > 0)
          topic.warn(
            `${name} has ids that match only after Unicode normalisation, which other evaluators do not apply`,
          );
        const values = candidates.map((docno) => scoreOf.get(spellings.get(docno) ?? docno));
        const missing = setting.missing === 'lowest' ? (scores.at(-1) ?? 0) : 0;
        if (docnos.length === 0)
          topic.warn(`${name} is 0 for topics that the run lacks (it has ${examples(run.topics, 3)})`);
        else if (values.includes(undefined))
          topic.warn(`${name} lacks some candidates, which get ${setting.missing === 'zero' ? 0 : 'its lowest score'}`);
        return Float64Array.from(values, (value) => value ?? missing);
      },
    };
  },
});
