// The kind of task that a worker runs when the command has plug-ins.
import { PLUGGED, type PluggedInput } from '../jobs/plugged.ts';
import { defineTask, type TaskList } from '../jobs/task.ts';
import { followPlugins } from './load.ts';

/** Loads the plug-ins that came with a task, then runs it. */
export function pluggedTask(tasks: TaskList) {
  return defineTask<PluggedInput, unknown>({
    name: PLUGGED,
    async run({ plugins, kind, input }, context) {
      await followPlugins(plugins);
      return (await tasks[kind]()).run(input as never, context);
    },
  });
}
