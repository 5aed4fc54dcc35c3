// The list operation describes the models, measures or other things of one kind, with their parameters.
import { findNamed } from '../base/names.ts';
import { entryOf } from '../notation/catalogue.ts';
import { catalogues } from './catalogues.ts';
import { defineOperation } from './operation.ts';

export const listOperation = defineOperation({
  options: {},
  async run({ kind, name }: { kind: string; name?: string }) {
    const all = await findNamed('list', catalogues, kind).load();
    return (name === undefined ? all : [findNamed('entry', all, name)]).map(entryOf);
  },
});
