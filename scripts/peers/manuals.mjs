// Records what Terrier 4.2 and 5.11 give for the steps in manual-cases.mjs, in one JVM.
// Usage: node scripts/peers/manuals.mjs CLASS_PATH_OF_4.2 JAR_OF_5.11
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fixture, inCheckout } from './cases.mjs';
import { makeManualHome, STEPS, shortened } from './manual-cases.mjs';

const [classPath4, jar5] = process.argv.slice(2);
if (!jar5) throw new Error('give the class path of Terrier 4.2, and the jar of Terrier 5.11 with its dependencies');
const PROGRAMS = {
  4: [classPath4 + delimiter + jar5, 'org.terrier.applications.TrecTerrier'],
  5: [jar5, 'org.terrier.applications.CLITool'],
};
const home = mkdtempSync(join(tmpdir(), 'terrier-'));
makeManualHome(home);
const commands = STEPS.map(({ version, words }, i) => [`${i}.log`, ...PROGRAMS[version], ...words].join('\t'));
writeFileSync(join(home, 'commands'), commands.join('\n'));
const options = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Dfile.encoding=UTF-8', `-Dterrier.home=${home}`];
execFileSync('java', [...options, inCheckout('scripts/peers/Commands.java'), 'commands'], {
  cwd: home,
  stdio: 'inherit',
});
const recorded = STEPS.flatMap(({ name, read, file }, i) =>
  name ? [[name, shortened(read(readFileSync(join(home, file ?? `${i}.log`), 'utf8')))]] : [],
);
writeFileSync(fixture('terrier/manuals.json'), `${JSON.stringify(Object.fromEntries(recorded), null, 2)}\n`);
rmSync(home, { recursive: true });
