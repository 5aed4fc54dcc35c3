// The package's entry point. The files in src/library check a program's values and pass them to operations.
// Each export is a permanent promise, and its declaration may name only src/library's types.
export type { CompareOptions, Comparison, EvaluateOptions, Evaluation } from './library/evaluation.ts';
export { compare, evaluate } from './library/evaluation.ts';
export type { TopicOptions } from './library/files.ts';
export { readQrels, readRun, readTopics, writeRun } from './library/files.ts';
export { createIndex, openIndex } from './library/indexing.ts';
export { InputError } from './library/input-error.ts';
export type { CrossValidateOptions, CrossValidation, FitOptions, TransformOptions } from './library/pipelines.ts';
export { crossValidate, fit, transform } from './library/pipelines.ts';
export type { Plugin } from './library/plugin-types.ts';
export { loadPlugins } from './library/plugins.ts';
export type { Fit, Fitted, Stage } from './library/stages.ts';
export type { Document, Hit, Index, IndexOptions, Qrels, Run, SearchOptions, Topic, Warned } from './library/types.ts';
