// Creates one command's folder on the shared file system, copies whippet's code there, and cleans up at the end.
import { randomBytes } from 'node:crypto';
import { mkdirSync, realpathSync, rmdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { execa, execaSync } from 'execa';
import { blamePath, errorCode, InputError } from '../../base/errors.ts';
import { onEarlyExit } from '../../storage/early-exit.ts';
import { sleepSync } from '../../storage/file-system.ts';
import { listIfPresent, remove } from '../../storage/files.ts';
import { Access, type Sharing } from './access.ts';
import { isKeyed, SESSION_PREFIX } from './earlier-results.ts';
import type { ClusterEngine, ClusterSession, ClusterSettings } from './engine.ts';
import { NO_NODE, NOT_PERMITTED, type SessionPaths, sessionPaths, UNSEEN_FOLDER } from './protocol.ts';
import { shipFile, shipPackage } from './ship.ts';

const DEFAULT_CLUSTER_DIR = '.whippet/cluster';
const STOP_WITHIN_MS = 3000;
const CANCEL_ATTEMPTS = 3;
const CANCEL_WITHIN_MS = 30_000;

/** The script that starts a batch on a node. Every path is an argument, so none is ever read as shell code. */
const START = `#!/bin/sh
root=$1 node=$2 code=$3 worker=$4 folder=$5 batch=$6
ls "$root" > /dev/null 2>&1
seen=$root/live/logs
until [ -d "$seen" ]; do seen=$(dirname "$seen"); done
[ -x "$seen" ] || exit ${NOT_PERMITTED}
[ "$seen" = "$root/live/logs" ] || exit ${UNSEEN_FOLDER}
[ -w "$seen" ] && [ -r "$code/dist/js/batch.cjs" ] || exit ${NOT_PERMITTED}
[ -O "$seen" ] || umask 022
exec >> "$root/live/logs/$batch" 2>&1
[ -x "$node" ] || node=$(command -v node) || { echo 'there is no node on the PATH'; exit ${NO_NODE}; }
case $("$node" --version) in v[2-9][0-9].*) ;; *) echo "$node is older than 20 or does not run"; exit ${NO_NODE} ;; esac
cd "$folder" 2> /dev/null
exec "$node" "$code/dist/js/batch.cjs" "$root" "$worker" "$batch"
`;

/**
 * A watchdog that cancels the jobs and removes `live` when its stdin closes, which happens even if the calling process
 * gets SIGKILL.
 */
const GUARD = 'live=$1; shift; read -r _; [ $# -eq 0 ] || "$@"; rm -rf -- "$live"';

export class SessionFolder implements ClusterSession {
  readonly name = SESSION_PREFIX + randomBytes(6).toString('hex');
  readonly paths: SessionPaths;
  readonly folder: string;
  readonly command: ClusterSession['command'];
  readonly access: Access;
  private readonly cancel: ReturnType<NonNullable<ClusterEngine['cancelCommand']>> | undefined;
  private readonly guard: { kill(signal: NodeJS.Signals): boolean };
  private readonly forget: () => void;
  /** The highest folder that was made for this command. */
  private readonly made: string;

  constructor(
    { clusterDir = DEFAULT_CLUSTER_DIR, shipNode, worker }: ClusterSettings,
    engine: ClusterEngine,
    sharing: Sharing,
  ) {
    const paths = sessionPaths(resolve(clusterDir, this.name));
    this.paths = paths;
    this.folder = paths.live;
    try {
      this.made = mkdirSync(paths.root, { recursive: true }) ?? paths.root;
    } catch (error) {
      const blamed =
        errorCode(error) === 'EEXIST'
          ? new InputError('not a folder', { file: clusterDir })
          : blamePath(error, clusterDir);
      if (!(blamed instanceof InputError)) throw error;
      throw new InputError(`${blamed.message}. Name a folder that all nodes can write to with --cluster-dir.`);
    }
    const code = join(paths.live, 'code');
    const node = shipNode ? join(code, 'node') : process.execPath;
    const words = [paths.root, node, code, worker ?? join(code, 'dist/js/worker.cjs'), process.cwd()];
    this.command = { script: START, words };
    this.access = new Access(paths, this.made, sharing);
    this.cancel = engine.cancelCommand?.(this);
    this.forget = onEarlyExit(() => this.close(false));
    const guard = execa('/bin/sh', ['-c', GUARD, 'whippet-guard', paths.live, ...(this.cancel?.words ?? [])], {
      stdio: ['pipe', 'ignore', 'ignore'],
      env: this.cancel?.env,
      detached: true,
      reject: false,
    });
    guard.unref();
    this.guard = guard;
    try {
      for (const folder of Object.values(paths)) mkdirSync(folder, { recursive: true });
      shipPackage(code);
      if (shipNode) shipFile(realpathSync(process.execPath), node);
    } catch (error) {
      this.close(true);
      throw error;
    }
  }

  /** Stops all batches. It is synchronous, since it also answers Ctrl-C. An unfinished command keeps its results. */
  close(finished: boolean): void {
    const { paths } = this;
    this.forget();
    removeIfPossible(paths.batches);
    this.cancelJobs();
    // Wait for the batches to stop, so that no task is still writing when later clean-up steps run.
    const until = performance.now() + STOP_WITHIN_MS;
    while (listIfPresent(paths.running)?.length && performance.now() < until) sleepSync(20);
    removeIfPossible(paths.live);
    this.guard.kill('SIGKILL');
    let keeps = false;
    for (const folder of finished ? [] : [paths.results, paths.kept]) {
      for (const name of listIfPresent(folder) ?? []) {
        if (isKeyed(name)) keeps = true;
        else removeIfPossible(join(folder, name));
      }
    }
    if (!keeps) this.removeRoot();
  }

  /** A busy controller may time out on this as on any other request. */
  private cancelJobs(): void {
    if (!this.cancel) return;
    const [program, ...words] = this.cancel.words;
    const options = { env: this.cancel.env, stdio: 'ignore', timeout: CANCEL_WITHIN_MS, reject: false } as const;
    for (let attempt = 0; attempt < CANCEL_ATTEMPTS; attempt++) if (!execaSync(program, words, options).failed) return;
  }

  private removeRoot(): void {
    removeIfPossible(this.paths.root);
    try {
      for (let folder = dirname(this.paths.root); folder.startsWith(this.made); folder = dirname(folder))
        rmdirSync(folder);
    } catch {
      // Something else has been put there meanwhile.
    }
  }
}

/** NFS cannot remove a file that a node still has open. What stays is cleared away by a later command. */
export function removeIfPossible(path: string): void {
  try {
    remove(path);
  } catch (error) {
    if (!['EBUSY', 'ENOTEMPTY'].includes(errorCode(error) ?? '')) throw error;
  }
}
