import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exp, portableExp } from '../../src/base/math/exponentials.ts';
import { ln, portableLn } from '../../src/base/math/logarithms.ts';
import { sin } from '../../src/base/math/sine.ts';
import { eachSample, FUNCTIONS } from '../support/math-samples.ts';

/** Digests of what `Math` gives for the first 20,000 samples under Node 20.20.2 on x64. */
const RELEASED = {
  ln: '358ceff41a9ffd38',
  binaryLog: '9c8a21697f2c7cdc',
  log10: '29b743e25811e2f8',
  log1p: '2fb9999c63a6f566',
  exp: '428ab7ae5d19f07a',
  expm1: '03ce18decafa6274',
  pow: '2f9fe8ba44fe55a0',
  sin: '2ecd900dc7fff681',
  hypot: '6c8631c9e96a3741',
};
/** Only here is `Math` itself the reference. Elsewhere it may differ in the last bits. */
const IS_REFERENCE = process.arch === 'x64' && process.versions.node.startsWith('20.');

test.each(Object.keys(FUNCTIONS))('%s gives the bits that Node 20 gives on x64', (name) => {
  const [portable, builtIn] = FUNCTIONS[name];
  const values = [];
  eachSample(20_000, (x, y) => values.push(portable(x, y)));
  const text = values.map((value) => (Object.is(value, -0) ? '-0' : value)).join();
  expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe(RELEASED[name]);

  const wrong = [];
  eachSample(Number(process.env.MATH_SAMPLES ?? 20_000), (x, y) => {
    const [ours, theirs] = [portable(x, y), builtIn(x, y)];
    const isClose = !IS_REFERENCE && Math.abs(ours - theirs) <= 1e-12 * Math.abs(theirs) + Number.MIN_VALUE;
    if (!Object.is(ours, theirs) && !isClose && wrong.length < 5) wrong.push({ x, y, ours, theirs });
  });
  expect(wrong).toEqual([]);
});

test('the built-in functions are used only where they give the same bits', () => {
  const wrong = [];
  eachSample(20_000, (x) => (Object.is(ln(x), portableLn(x)) && Object.is(exp(x), portableExp(x))) || wrong.push(x));
  expect(wrong).toEqual([]);
});

test('the sine of a large angle is accurate', () => {
  for (let x = 1.7e6; x < 2 ** 60; x *= 1.37) expect(sin(x)).toBeCloseTo(Math.sin(x), 15);
});

test('the source uses no function whose last bits depend on the machine', () => {
  const inexact =
    /Math\.(exp|expm1|log|log2|log10|log1p|pow|cbrt|hypot|a?(sin|cos|tan)h?|atan2)\b|(?<!\b(2|10n|1024)) \*\* /;
  // A rounded logarithm only chooses the size of a buffer or a unit.
  const harmless = /Math\.(floor|ceil|round)\(Math\.log2\(|^\s*(\/\/|\/?\*).*/g;
  // The kernels' Math is compiled into them, and WebAssembly's arithmetic is the same everywhere.
  const files = readdirSync('src', { recursive: true }).filter((file) =>
    /^(?!kernels.\w+.assembly|base.math).*\.ts$/.test(file),
  );
  const uses = files.flatMap((file) =>
    readFileSync(`src/${file}`, 'utf8')
      .split('\n')
      .filter((line) => inexact.test(line.replace(harmless, '')))
      .map((line) => `${file}: ${line.trim()}`),
  );
  expect(uses, 'use src/base/math instead').toEqual([]);
});
