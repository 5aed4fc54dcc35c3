// Reads a model file, and detects from its content which tool wrote it. This folder reads and applies the models of
// RankLib, Jforests, LightGBM and XGBoost, and exports whippet's trees for LightGBM.
import { InputError, type Warn } from '../../base/errors.ts';
import { readText } from '../../formats/input/read.ts';
import { checkModel, MODEL_FORMAT, parseModel } from '../model/file.ts';
import { jforests } from './jforests.ts';
import { type JforestsStatistics, readStatistics, statisticsFileOf } from './jforests-statistics.ts';
import { lightGbm } from './lightgbm.ts';
import { type LoadedModel, linearFromPairs, type ModelFormat } from './model.ts';
import { rankLib } from './ranklib.ts';
import { readUbjson } from './ubjson.ts';
import { xgBoost } from './xgboost.ts';

const whippet: ModelFormat = {
  name: 'whippet',
  recognises: (text) => text.startsWith('{') && text.includes(`"${MODEL_FORMAT}"`),
  parse: (text, file, warn) => ({ model: parseModel(text, file, warn) }),
};

/** What Terrier's LinearModelMatching reads. */
const weightList: ModelFormat = {
  name: 'linear',
  recognises: (text) => /^\d+:/.test(withoutComments(text)),
  parse: (text, file) => ({ model: linearFromPairs(withoutComments(text), file) }),
};

const FORMATS = [whippet, xgBoost, lightGbm, jforests, rankLib, weightList];

function withoutComments(text: string): string {
  return text.replace(/#.*/g, '').trim();
}

export async function readAnyModel(file: string, warn: Warn, jforestsStatistics?: string): Promise<LoadedModel> {
  const saved = (await readUbjson(file)) ?? (await readText(file, warn));
  const isJforests = jforests.recognises(saved.trimStart());
  if (jforestsStatistics !== undefined && !isJforests)
    warn(`${file} is not a Jforests model, so ${jforestsStatistics} is not read.`);
  const statistics = isJforests ? statisticsFileOf(file, jforestsStatistics) : undefined;
  return parseAnyModel(
    saved,
    file,
    warn,
    statistics === undefined ? undefined : await readStatistics(statistics, warn),
  );
}

export function parseAnyModel(saved: string, file: string, warn: Warn, statistics?: JforestsStatistics): LoadedModel {
  const text = saved.trim();
  const format = FORMATS.find((each) => each.recognises(text));
  if (!format) {
    const known = "ltr-train's, RankLib's, Jforests', LightGBM's text or XGBoost's JSON or UBJSON from save_model";
    throw new InputError(`this is not a model that whippet reads. Give ${known}.`, { file });
  }
  const loaded = { tool: format.name, ...format.parse(text, file, warn, statistics) };
  if (loaded.model.kind !== 'network') checkModel(loaded.model, file);
  return loaded;
}
