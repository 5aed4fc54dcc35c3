// IFB2, a Divergence From Randomness model that is composed from the parts in dfr-parts.ts.
import { composeDfr } from './dfr-parts.ts';
import { defineModel } from './model.ts';

export const ifb2 = defineModel({
  name: 'IFB2',
  about: 'inverse term frequency with Bernoulli after-effect and Normalisation 2',
  source: 'Amati and van Rijsbergen, 2002',
  ...composeDfr('IF', 'B', '2'),
});
