// The completion command prints a script that completes commands, flags and names in a shell.
import { findNamed } from '../../base/names.ts';
import { type Command, defineCommand } from '../command.ts';
import { type Completable, offersOf } from '../completion/offers.ts';
import { shells } from '../completion/scripts.ts';

export function completionOf(commands: readonly Completable[]): Command {
  return defineCommand({
    arguments: { '<shell>': 'bash or zsh' },
    firstWords: shells.map(({ name }) => name),
    options: {},
    // A shell runs this as it starts, in whatever folder, and a config file can be a script.
    namedConfigOnly: true,
    details:
      'Put the first example in ~/.bashrc, or the second in ~/.zshrc after compinit.\n' +
      "It reads a config file only if --config names one. --plugin adds a plug-in's names.",
    examples: ['eval "$(whippet completion bash)"', 'eval "$(whippet completion zsh)"'],
    async run([shell], _, terminal) {
      terminal.print(findNamed('shell', shells, shell).script(await offersOf(commands)));
    },
  });
}
