// Draws the progress bar.
import { createRequire } from 'node:module';
import type * as cliProgress from 'cli-progress';
import { printable } from '../base/phrases.ts';
import type { Progress } from '../jobs/task.ts';

/** A job that ends sooner than this shows no bar, and never loads the package. */
const SHOW_AFTER_MS = 400;
const REDRAW_MS = 100;

/** A bar on stderr, which must be a terminal. It is drawn on updates, since a busy process runs no timers. */
export function progressBar(name: string): Progress {
  const label = printable(name);
  const began = performance.now();
  let due = began + SHOW_AFTER_MS;
  let shown: Shown | undefined;
  return {
    update(done, total) {
      const now = performance.now();
      if (now < due) return;
      due = now + REDRAW_MS;
      if (!shown || shown !== onScreen) shown = show(total ? '{label} {bar} {percentage}% {rest}' : '{label} {rest}');
      const rest = total ? timeLeft((now - began) / 1000, done / total) : `${Math.floor(done)} tasks done`;
      const share = total ? done / total : 0;
      if (shown.bar.isActive) shown.bar.update(share, { label, rest });
      else shown.bar.start(1, share, { label, rest });
    },
    end() {
      if (shown === onScreen) shown?.hide();
    },
  };
}

export function timeLeft(elapsed: number, share: number): string {
  if (share <= 0) return '';
  const seconds = Math.ceil((elapsed * (1 - share)) / share);
  const minutes = Math.floor(seconds / 60);
  if (minutes === 0) return `${seconds} s left`;
  return minutes < 60
    ? `${minutes} min ${seconds % 60} s left`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}

interface Shown {
  bar: cliProgress.SingleBar;
  hide(): void;
}

let onScreen: Shown | undefined;

/** Shows a bar, and wraps the terminal's streams so that the bar is erased before anything else is written. */
function show(format: string): Shown {
  onScreen?.hide();
  const { SingleBar, Presets }: typeof cliProgress = createRequire(import.meta.url)('cli-progress');
  const { stdout, stderr } = process;
  const stream = Object.create(stderr, { write: { value: stderr.write.bind(stderr) } });
  // `linewrap` leaves the terminal's modes alone, so that nothing needs restoring after a kill.
  const options = { format, stream, barsize: 30, fps: 50, clearOnComplete: true, linewrap: true, gracefulExit: false };
  const bar = new SingleBar(options, Presets.shades_classic);
  const writers = [stdout, stderr].filter((each) => each.isTTY).map((each) => ({ each, write: each.write }));
  function hide(): void {
    for (const { each, write } of writers) each.write = write;
    onScreen = undefined;
    bar.stop();
  }
  for (const { each, write } of writers) {
    each.write = (...given: unknown[]) => {
      hide();
      return Reflect.apply(write, each, given);
    };
  }
  onScreen = { bar, hide };
  return onScreen;
}
