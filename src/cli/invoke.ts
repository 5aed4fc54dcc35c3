import { realpathSync, statSync } from 'node:fs';
import { InputError, refuseStoreUrl } from '../base/errors.ts';
import { everyCommand, type GivenOption, resolveOptions } from '../notation/resolve-options.ts';
import { isSamePath } from '../storage/file-system.ts';
import type { Command } from './command.ts';
import type { CommandEntry } from './commands.ts';
import { findConfig } from './config/find.ts';
import { openTerminal } from './terminal.ts';

/** Runs a command with its flags laid over the config file, and resolves to its exit status. */
export async function invoke(
  commands: readonly CommandEntry[],
  name: string,
  command: Command,
  operands: string[],
  flags: ReadonlyMap<string, GivenOption>,
): Promise<number> {
  operands.forEach(refuseStoreUrl);
  const { config: flagged, noConfig } = resolveOptions(everyCommand, flags);
  const operand = command.configOperand ? operands[0] : undefined;
  if (operand && flagged) throw new InputError('name the config file once, as an argument or with --config');
  const named = operand ?? flagged;
  if (named && noConfig) throw new InputError(`--no-config contradicts the config file ${named}`);
  const file = named ?? (noConfig || command.namedConfigOnly ? undefined : findConfig());
  const { options = new Map<string, GivenOption>(), config } = file
    ? await (await import('./config/apply.ts')).applyConfig(
        { file, isNamed: Boolean(named) },
        commands,
        name,
        command,
        openTerminal(false).warn,
      )
    : {};
  for (const key of flags.keys()) for (const rival of command.options[key]?.replaces ?? []) options.delete(rival);
  const terminal = openTerminal(resolveOptions(everyCommand, flags, options).quiet);
  const values = resolveOptions(command.options, flags, options);
  const plugins = [options, flags].flatMap((source) => resolveOptions(everyCommand, source).plugin);
  protectInputs(command, values, [...operands, file, ...plugins]);
  if (plugins.length > 0) await (await import('../plugins/load.ts')).loadPlugins(plugins, terminal.warn);
  if (file && !named) terminal.say(`Using the config in ${file}`);
  return (await command.run(operands, values, terminal, config)) ?? 0;
}

/** A slip such as `-o topics` would replace a file that the command reads. */
function protectInputs(command: Command, values: Record<string, unknown>, others: unknown[]): void {
  const paths = Object.keys(command.options).filter((key) => command.options[key].type === 'path');
  const written = paths.filter((key) => key === 'output' || command.options[key].writes);
  const inputs = [...others, ...paths.filter((key) => !written.includes(key)).flatMap((key) => values[key])];
  const outputs = written.map((key) => values[key]).filter((path) => typeof path === 'string' && path !== '-');
  for (const [i, path] of outputs.entries()) {
    const output = identity(path);
    if (output !== undefined && inputs.some((input) => identity(input) === output)) {
      throw new InputError(`the output ${path} is also an input. Write to another file.`);
    }
    if (outputs.slice(0, i).some((other) => isSamePath(String(other), String(path)))) {
      throw new InputError(`${path} is named for two outputs. Give each its own file.`);
    }
  }
}

/** The same for any two paths to one regular file. A path that is at fault is reported when it is opened. */
function identity(path: unknown): string | undefined {
  if (typeof path !== 'string' || path === '-') return undefined;
  try {
    const stats = statSync(path, { bigint: true });
    // Some network drives on Windows give every file the number 0.
    return stats.isFile() ? `${stats.dev}:${stats.ino || realpathSync.native(path)}` : undefined;
  } catch {
    return undefined;
  }
}
