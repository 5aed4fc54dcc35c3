// InL2, a Divergence From Randomness model that is composed from the parts in dfr-parts.ts.
import { composeDfr } from './dfr-parts.ts';
import { defineModel } from './model.ts';

export const inl2 = defineModel({
  name: 'InL2',
  about: 'inverse document frequency with Laplace after-effect and Normalisation 2',
  source: 'Amati and van Rijsbergen, 2002',
  ...composeDfr('In', 'L', '2'),
});
