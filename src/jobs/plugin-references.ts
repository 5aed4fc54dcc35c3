/** A plug-in's file as any executor can carry it. The hash covers its text and all that it imports, and no path. */
export interface PluginReference {
  path: string;
  hash: string;
  /** The hash of the code of the installed packages that it imports, if there are any. */
  packages?: string;
}

/** A plug-in for a node that may not see its file. `url` only names it, and `modules` is the file with its code. */
export interface ShippedPlugin {
  url: string;
  hash: string;
  /** It is here so that an interrupted command's results are not reused after a package has changed. */
  packages?: string;
  modules: string;
}

/** The code of each loaded plug-in, by its path, as data that `v8.serialize` takes. */
export const pluginModules = new Map<string, unknown>();

/** The plug-ins whose declarations have joined this process's lists. */
export const loadedPlugins: PluginReference[] = [];

/** For the key of any kept result, which a plug-in may have had a hand in. */
export function pluginHashes(): string[] {
  return loadedPlugins.map(({ hash, packages = '' }) => hash + packages);
}
