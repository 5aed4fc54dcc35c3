// Measures how much of the machine other programs use, from Linux's counts of clock ticks.
import { readFileSync } from 'node:fs';

/** Returns a function that gives the share of all processor time since this call that other programs have taken. */
export function watchLoad() {
  const before = ticks();
  return () => {
    const now = ticks();
    return Math.max(0, now.others - before.others) / Math.max(1, now.all - before.all);
  };
}

function ticks() {
  const [user, nice, system, idle, waiting] = readFileSync('/proc/stat', 'latin1').match(/\d+/g).map(Number);
  // Fields 14 to 17 are the user and system times of this process and of the descendants that have ended.
  const fieldsFromThird = readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1).split(' ');
  const own = fieldsFromThird.slice(11, 15).reduce((sum, field) => sum + Number(field), 0);
  return { others: user + nice + system - own, all: user + nice + system + idle + waiting };
}
