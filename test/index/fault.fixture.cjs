// Preloaded into whippet. FAULT is "ACTION CALL N PATTERN": at the N-th such call whose arguments match, the process
// sends itself the signal ACTION, or with ENOSPC finds the disk full from then on.
const fs = require('node:fs');

// Without a code cache, whose files would be counted among the calls.
process.env.XDG_CACHE_HOME = __filename;

const [action, call, nth, pattern = ''] = process.env.FAULT.split(' ');
const real = fs[call];
let seen = 0;
fs[call] = (...given) => {
  if (given.some((each) => typeof each !== 'object' && new RegExp(pattern).test(each))) seen++;
  if (seen >= Number(nth)) {
    if (action === 'ENOSPC') throw Object.assign(new Error('no space left'), { code: action, syscall: 'write' });
    seen = Number.NEGATIVE_INFINITY;
    process.kill(process.pid, action);
  }
  return real(...given);
};
require('node:module').syncBuiltinESMExports();
