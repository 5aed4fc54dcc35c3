// Adds a plug-in's evaluation measure.
import { rel } from '../../evaluation/measure.ts';
import { measureDefinitions } from '../../evaluation/measures.ts';
import { TREC_GROUPS, TREC_ORDER } from '../../evaluation/trec-names.ts';
import { type Declared, extend } from '../declared.ts';

const KEYS = ['parameters', 'prepare', 'cutoff', 'graded', 'aggregation', 'lowerIsBetter', 'lowestGrade'];

export function addMeasure(declared: Declared): void {
  const trecNames = [...TREC_ORDER, ...TREC_GROUPS.keys()].map((name) => ({ name }));
  const heading = declared.heading(KEYS, [...measureDefinitions, ...trecNames]);
  const [prepare, graded] = [declared.method('prepare'), declared.typed('graded', 'boolean')];
  const lowest = declared.optionalMethod('lowestGrade');
  const { parameters } = heading;
  extend(measureDefinitions, {
    ...heading,
    // A measure of binary relevance gets the built-in parameter `rel`, which eval's -l sets.
    parameters: graded || parameters.rel ? parameters : { ...parameters, rel },
    trecEval: [],
    graded,
    cutoff: declared.choice('cutoff', ['optional', 'rank', 'recall', 'multiple']),
    aggregation: declared.choice('aggregation', ['mean', 'sum', 'geometric']),
    lowerIsBetter: declared.typed('lowerIsBetter', 'boolean'),
    lowestGrade: lowest && declared.numeric(lowest, 'lowestGrade', () => 'as the lowest grade'),
    prepare: (setting, context) => declared.numeric(prepare(setting, context), 'prepare', () => 'for a topic'),
  });
}
