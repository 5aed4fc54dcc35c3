// Writes the result of `check` as JUnit XML, which CI services display.
import { printable } from '../../base/phrases.ts';
import type { CheckResult } from '../../evaluation/check/check.ts';
import { checkName, checkOutcome, topicLines } from './text.ts';

interface TestCase {
  name: string;
  fault?: { kind: 'failure' | 'error'; message: string; lines: string[] };
}

const VALID = 'valid input';

/** A test case for the input and one for each check. It has no times, so the same result gives the same bytes. */
export function formatJunit(result: CheckResult): Promise<string> {
  const cases = result.checks.map((check): TestCase => {
    const name = checkName(check);
    if (check.passed) return { name };
    return { name, fault: { kind: 'failure', message: checkOutcome(check, result), lines: topicLines(check) } };
  });
  return formatSuite(result.run, [{ name: VALID }, ...cases]);
}

/** Reports invalid input as an error, so that CI shows the cause instead of a file left by an earlier build. */
export function formatJunitRefusal(run: string, message: string): Promise<string> {
  return formatSuite(run, [{ name: VALID, fault: { kind: 'error', message, lines: [] } }]);
}

async function formatSuite(run: string, cases: readonly TestCase[]): Promise<string> {
  const { XMLBuilder } = await import('fast-xml-parser');
  const count = (kind: string) => cases.filter(({ fault }) => fault?.kind === kind).length;
  const totals = { '@_tests': cases.length, '@_failures': count('failure'), '@_errors': count('error') };
  const testcase = cases.map(({ name, fault }) => ({
    '@_classname': printable(run),
    '@_name': printable(name),
    ...(fault && {
      [fault.kind]: { '@_message': printable(fault.message), '#text': fault.lines.map(printable).join('\n') },
    }),
  }));
  const options = { ignoreAttributes: false, format: true, suppressEmptyNode: true, suppressBooleanAttributes: false };
  return new XMLBuilder(options).build({
    '?xml': { '@_version': '1.0', '@_encoding': 'UTF-8' },
    testsuites: { '@_name': 'whippet check', ...totals, testsuite: { '@_name': printable(run), ...totals, testcase } },
  });
}
