import type { Warn } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Call } from '../../notation/call.ts';
import type { Listable } from '../../notation/catalogue.ts';
import type { FeatureSample } from './sample.ts';

/** One column, checked against an index. */
export interface Feature {
  /** The one spelling that headers and model files hold. It opens the same feature again. */
  name: string;
  /** A new array with a finite value for each of the sample's documents, in their order. */
  compute(sample: FeatureSample): Float64Array;
  /** Its values come from the user's file, so they are not rounded. */
  verbatim?: boolean;
  /** That file's absolute path. */
  file?: string;
}

export interface FeatureContext {
  index: Index;
  /** The folder against which a feature's file is found. */
  folder: string;
  warn: Warn;
}

/** A kind of feature. `open` refuses what the index cannot give, before any topic is run. */
export interface FeatureDeclaration extends Listable {
  open(call: Call, context: FeatureContext): Feature | Promise<Feature>;
}

export function defineFeature(declaration: FeatureDeclaration): FeatureDeclaration {
  return declaration;
}
