// Finds the command that the arguments name, and loads only that one.
import * as commander from 'commander';
import { InputError } from '../base/errors.ts';
import { build } from '../base/installation.ts';
import { didYouMean, findNamed, withIse } from '../base/names.ts';
import type { CommandEntry } from './commands.ts';
import { declareFlags } from './parser.ts';

const EXAMPLES = `
Examples:
  whippet init demo && whippet run demo/whippet.yaml
  whippet index documents.trec -i idx
  whippet retrieve -i idx -t topics.trec -m 'BM25(b=0.4)' -o bm25.run
  whippet eval -m AP -m nDCG@10 qrels.txt bm25.run`;

/** Runs the command line and resolves to its exit status. */
export async function runProgram(commands: readonly CommandEntry[], given: string[]): Promise<number> {
  let status = 0;
  const words = [...given];
  const at = words[0] === 'help' ? 1 : 0;
  if (words[at] !== undefined && !words[at].startsWith('-')) words[at] = findNamed('command', commands, words[at]).name;
  let known: string[] = [];
  const program = new commander.Command('whippet')
    .description('Information retrieval experiments from the command line.')
    .version(build.version)
    .addHelpText('after', EXAMPLES)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError() {} });
  for (const { name, summary, load } of commands) {
    const parser = program.command(name).summary(summary).description(summary);
    if (name !== words[at]) continue;
    const { command } = await load();
    if (command.takeOver && at === 0 && words.length > 1) return command.takeOver(words.slice(1));
    const flags = declareFlags(parser, command);
    known = parser.options.map((option) => option.name());
    for (const [i, word] of words.entries())
      words[i] = word.replace(/^--([a-z-]+)/, (flag, own) => (known.includes(withIse(own)) ? withIse(flag) : flag));
    parser.action(async () => {
      const { invoke } = await import('./invoke.ts');
      status = await invoke(commands, name, command, parser.args, flags);
    });
  }
  const isCommand = (word: string) => commands.some(({ name }) => name === word);
  if (/^-(?![hV]$|-help$|-version$)/.test(words[0] ?? '') && words.some(isCommand)) {
    throw new InputError(`the command comes first: whippet ${words.find(isCommand)} ${words[0]} ...`);
  }
  try {
    await program.parseAsync(words, { from: 'user' });
    return status;
  } catch (error) {
    if (!(error instanceof commander.CommanderError)) throw error;
    if (error.exitCode === 0) return 0;
    if (error.code === 'commander.help') return 2;
    const message = error.message.replace(/^error: /, '').replace('\n', ' ');
    // Commander suggests only flags that are spelled nearly alike.
    const unknown = /^unknown option '--([^'=]+)[^']*'$/.exec(message)?.[1];
    const advice = unknown ? didYouMean(unknown, known).replace('"', '"--') : '';
    throw new InputError(advice ? `${message}.${advice}` : message);
  }
}
