import { spawn } from 'node:child_process';

/** The least that an engine can be: each batch is a process on this machine. `options` go to spawn. */
export const plainEngine = (options) => () => {
  const endings = [];
  return {
    batchSeconds: 1,
    async submit({ command }, { first, count }) {
      for (let batch = first; batch < first + count; batch++) {
        const words = ['-c', command.script, 'whippet', ...command.words, String(batch)];
        const child = spawn('sh', words, { stdio: 'ignore', ...options });
        child.on('exit', (status) => endings.push({ batch, status, cause: `status ${status}` }));
      }
    },
    poll: async () => endings.splice(0),
    async withdraw() {},
  };
};
