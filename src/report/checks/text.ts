// Presents the result of `check` as text.
import { log10 } from '../../base/math/logarithms.ts';
import { counted, grouped, printable } from '../../base/phrases.ts';
import type { Check, CheckResult } from '../../evaluation/check/check.ts';
import { holds } from '../../evaluation/check/expectation.ts';
import { formatFixed } from '../../evaluation/decimals.ts';

const TOPICS_SHOWN = 10;

/** A line for each check, the worst topics of those that failed, and the verdict. */
export function formatCheck(result: CheckResult): string {
  const lines = result.checks.flatMap((check) => {
    const line = `${check.passed ? 'ok  ' : 'FAIL'}  ${checkName(check)}: ${checkOutcome(check, result)}`;
    return [line, ...(check.passed ? [] : topicLines(check, TOPICS_SHOWN)).map((each) => `      ${each}`)];
  });
  const failed = result.checks.filter(({ passed }) => !passed).length;
  const total = counted(result.checks.length, 'check');
  const verdict = failed > 0 ? `failed ${failed} of ${total}` : `passed ${total}`;
  lines.push(`${result.run} ${verdict} on ${counted(result.topics, 'judged topic')}.`);
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** The name holds no measured value, so that CI can follow a check from one build to the next. */
export function checkName(check: Check): string {
  if (check.kind === 'identical') return 'identical ranking';
  return `${check.measure} ${check.relation} ${check.kind === 'expect' ? check.target : 'baseline'}`;
}

export function checkOutcome(check: Check, { tolerance }: CheckResult): string {
  if (check.kind !== 'identical') {
    const isRounded = check.passed && !holds(check.value, check.relation, check.target, tolerance);
    return against(
      check,
      (tolerance > 0 ? `, tolerance ${tolerance}` : '') + (isRounded ? ', met at four decimals' : ''),
    );
  }
  return check.passed ? 'no topic differs' : counted(check.topics.length, 'topic differs', 'topics differ');
}

export function topicLines(check: Check, most = Infinity): string[] {
  const lines =
    check.kind === 'identical'
      ? check.topics.map(
          ({ topic, rank, docno, expected }) =>
            `topic ${topic}: rank ${rank} has ${docno ?? 'nothing'}, and in the baseline ${expected ?? 'nothing'}`,
        )
      : check.topics.map((each) => `topic ${each.topic}: ${against(each)}`);
  if (lines.length <= most) return lines;
  return [...lines.slice(0, most), `and ${grouped(lines.length - most)} more, which --json lists`];
}

/** Prints both values with four decimals, or more if that is needed to show the difference. */
function against({ value, target }: { value: number; target: number }, note = ''): string {
  const gap = Math.abs(value - target);
  const decimals = gap < 1e-12 ? 4 : Math.max(4, Math.ceil(-log10(gap) - 1e-6));
  const [found, wanted, by] = [value, target, gap].map((number) => formatFixed(number, decimals));
  return `${found} against ${wanted} (${target - value > 1e-12 ? '-' : '+'}${by}${note})`;
}
