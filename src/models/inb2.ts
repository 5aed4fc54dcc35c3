// InB2, a Divergence From Randomness model that is composed from the parts in dfr-parts.ts.
import { composeDfr } from './dfr-parts.ts';
import { defineModel } from './model.ts';

export const inb2 = defineModel({
  name: 'InB2',
  about: 'inverse document frequency with Bernoulli after-effect and Normalisation 2',
  source: 'Amati and van Rijsbergen, 2002',
  ...composeDfr('In', 'B', '2'),
});
