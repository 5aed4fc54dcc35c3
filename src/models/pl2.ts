// PL2, a Divergence From Randomness model that is composed from the parts in dfr-parts.ts.
import { composeDfr } from './dfr-parts.ts';
import { defineModel } from './model.ts';

export const pl2 = defineModel({
  name: 'PL2',
  about: 'Poisson model with Laplace after-effect and Normalisation 2',
  source: 'Amati and van Rijsbergen, 2002',
  ...composeDfr('P', 'L', '2'),
});
