// Declares a command's flags and help to commander, from its options.
import * as commander from 'commander';
import { flagName } from '../base/names.ts';
import type { OptionDeclaration } from '../notation/options.ts';
import { everyCommand, type GivenOption } from '../notation/resolve-options.ts';
import type { Command } from './command.ts';

/** Returns a map that is filled with the given flags when the command line is parsed. */
export function declareFlags(parser: commander.Command, command: Command): Map<string, GivenOption> {
  const flags = new Map<string, GivenOption>();
  const declarations = Object.entries<OptionDeclaration>({ ...command.options, ...everyCommand });
  const names = declarations.map(([key]) => flagName(key));
  for (const [syntax, about] of Object.entries(command.arguments ?? {})) parser.argument(syntax, about);
  for (const [key, declaration] of declarations) {
    const { short, type, value = type } = declaration;
    const name = flagName(key);
    const subject = `--${name}`;
    const syntax = `${short ? `-${short}, ` : ''}${subject}${type === 'switch' ? '' : ` <${value.toUpperCase()}>`}`;
    parser.addOption(new commander.Option(syntax, optionHelp(declaration)));
    if (type !== 'switch') {
      parser.on(`option:${name}`, (text) =>
        flags.set(key, { subject, texts: [...(flags.get(key)?.texts ?? []), text] }),
      );
      continue;
    }
    parser.on(`option:${name}`, () => flags.set(key, { subject, texts: ['true'] }));
    // The opposite flag undoes a switch that a config file has set.
    const opposite = name.startsWith('no-') ? name.slice(3) : `no-${name}`;
    if (names.includes(opposite)) continue;
    parser.addOption(new commander.Option(`--${opposite}`).hideHelp());
    parser.on(`option:${opposite}`, () => flags.set(key, { subject, texts: ['false'] }));
  }
  const examples = `Examples:\n${command.examples.map((line) => `  ${line}`).join('\n')}`;
  parser.addHelpText('after', `\n${command.details ? `${command.details}\n\n` : ''}${examples}`);
  return flags;
}

function optionHelp({ about, choices, default: fallback }: OptionDeclaration): string {
  return `${about}${choices ? `: ${choices.join(', ')}` : ''}${fallback === undefined ? '' : ` (default: ${fallback})`}`;
}
