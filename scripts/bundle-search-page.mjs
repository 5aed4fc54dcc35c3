// The files of the search page that `whippet serve` offers.
import { build } from 'esbuild';

const PAGE = 'src/server/page';

export async function bundleSearchPage(folder) {
  const { metafile } = await build({
    entryPoints: { page: `${PAGE}/main.ts`, style: `${PAGE}/style.css`, index: `${PAGE}/index.html` },
    loader: { '.html': 'copy' },
    outdir: folder,
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    metafile: true,
    logLevel: 'warning',
  });
  return Object.keys(metafile.inputs);
}
