// Translates a Jforests configuration file into a whippet learner and the options of ltr-train.
import { InputError, type Warn } from '../base/errors.ts';
import { listed, quoted } from '../base/phrases.ts';
import { readText } from '../formats/input/read.ts';
import { javaNumber } from '../formats/terrier/java-notation.ts';
import { notation } from './notation.ts';
import { parseProperties } from './properties-file.ts';

const LEARNERS = new Map([
  ['LambdaMART-RegressionTree', 'LambdaMART'],
  ['GradientBoosting-RegressionTree', 'MART'],
]);
/** The numbers that are translated, with Jforests' defaults. */
const NUMBERS = {
  'trees.num-leaves': 50,
  'trees.min-instance-per-leaf': 0,
  'trees.min-instance-percentage-per-leaf': 0.25,
  'trees.feature-sampling': 1,
  'boosting.num-trees': 100,
  'boosting.learning-rate': 1,
  'boosting.sub-sampling': 1,
  'lambdamart.max-dcg-truncation': 50,
  'ranking.valid-ndcg-truncation': 3,
  'params.random-seed': 1,
};
const [ALGORITHM, METRIC] = ['learning.algorithm', 'learning.evaluation-metric'];
const HARMLESS = ['params.print-intermediate-valid-measurements', 'params.num-threads'];

/** `rows` counts the training rows, since Jforests gives a leaf's least size as a percentage of them. */
export async function readJforestsSettings(file: string, rows: number, warn: Warn) {
  const given = parseProperties(await readText(file, warn), file);
  const text = (key: string) => given.get(key)?.trim();
  const number = (key: keyof typeof NUMBERS) => javaNumber(key, text(key) ?? String(NUMBERS[key]), { min: 0 });
  const unknown = [...given.keys()].filter(
    (key) => !(key in NUMBERS || [ALGORITHM, METRIC, ...HARMLESS].includes(key)),
  );
  if (unknown.length > 0) warn(`${file}: ignored ${listed(unknown)}, for which whippet's learner has no setting.`);
  const name = LEARNERS.get(text(ALGORITHM) ?? '');
  if (!name) {
    const advice = `Use ${[...LEARNERS.keys()].join(' or ')}, or one of the learners of whippet ltr-train.`;
    throw new InputError(`${ALGORITHM} is ${quoted(text(ALGORITHM) ?? '')}, which is not translated. ${advice}`, {
      file,
    });
  }
  const metric = text(METRIC) ?? 'NDCG';
  const measure = new Map([
    ['NDCG', `nDCG@${number('ranking.valid-ndcg-truncation')}`],
    ['MAP', 'AP'],
  ]).get(metric);
  if (!measure) throw new InputError(`${METRIC} is ${quoted(metric)}. Use NDCG or MAP.`, { file });
  const [trees, rowShare] = [number('boosting.num-trees'), number('boosting.sub-sampling')];
  const learner = notation(name, {
    start: 'none',
    trees,
    leaves: number('trees.num-leaves'),
    minRows:
      number('trees.min-instance-per-leaf') ||
      Math.max(1, Math.floor((number('trees.min-instance-percentage-per-leaf') / 100) * rowShare * rows)),
    rate: number('boosting.learning-rate'),
    rowShare,
    featureShare: number('trees.feature-sampling'),
    truncation: name === 'LambdaMART' ? number('lambdamart.max-dcg-truncation') : undefined,
    // Jforests grows every tree, and then keeps those up to the best validation score.
    patience: trees,
  });
  return { learner: [learner], measure, seed: number('params.random-seed') };
}
