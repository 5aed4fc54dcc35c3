// The ltr-export operation converts a model to LightGBM's text format.
import { lightGbmText } from '../learning/foreign/lightgbm-export.ts';
import { readAnyModel } from '../learning/foreign/read.ts';
import type { OptionSet } from '../notation/options.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { foreignModelOptions } from './options/features.ts';

const options = {
  jforestsStatistics: foreignModelOptions.jforestsStatistics,
} as const satisfies OptionSet;

export type LtrExportRequest = OperationInput<typeof options, { model: string }>;

/** The result is the text of the converted model. */
export const ltrExportOperation = defineOperation({
  options,
  run: async ({ model, jforestsStatistics }: LtrExportRequest, { warn }): Promise<string> =>
    lightGbmText(await readAnyModel(model, warn, jforestsStatistics), warn),
});
