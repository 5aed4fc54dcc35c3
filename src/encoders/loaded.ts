// Keeps a model in memory from one task to the next.
import type { LocalModel } from './model-folder.ts';

/** Wraps a function that loads a model, so that it is called again only for another model. */
export function keepLoaded<T>(load: (model: LocalModel) => Promise<T>): (model: LocalModel) => Promise<T> {
  let latest: { hash: string; loaded: T } | undefined;
  return async (model) => {
    if (latest?.hash === model.hash) return latest.loaded;
    const loaded = await load(model);
    latest = { hash: model.hash, loaded };
    return loaded;
  };
}
