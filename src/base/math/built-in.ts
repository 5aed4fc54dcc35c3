// Tells whether this Node's `Math.log` and `Math.exp` already give our values. They are then used, being faster.

/**
 * Arguments and fdlibm's results. None of these results is the nearest double, so a different algorithm would not
 * match.
 */
const LOGARITHMS = [
  [0.023, -3.772261063052987],
  [6.172, 1.8200229345009142],
  [22.114, 3.09621089212021],
  [83.976, 4.430531043733497],
];
/**
 * The first three are chosen in the same way. The others change if a compiler has fused multiplication with addition.
 */
const EXPONENTIALS = [
  [-0.052, 0.9493288668428896],
  [-16.367, 7.796545445225845e-8],
  [-49.401, 3.510898704486244e-22],
  [-0.331, 0.7182051690405703],
  [-9.322, 8.94348616905846e-5],
  [-29.496, 1.5489948069674055e-13],
  [-60.602, 4.796073253099776e-27],
];

export const BUILT_INS_MATCH =
  globalThis.process?.arch === 'x64' &&
  LOGARITHMS.every(([x, value]) => Math.log(x) === value) &&
  EXPONENTIALS.every(([x, value]) => Math.exp(x) === value);
