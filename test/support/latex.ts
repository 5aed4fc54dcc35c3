import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const hasLatex = spawnSync('kpsewhich', ['booktabs.sty']).status === 0;

/** Sets tables in a two-column article with the narrowest usual columns, and returns pdflatex's errors and overflows. */
export function latexFaults(folder, tables) {
  const preamble = '\\documentclass[twocolumn]{article}\\usepackage{booktabs}\\setlength{\\columnsep}{31pt}';
  const body = tables.map((table) => `Text.\n${table}\\clearpage`).join('\n');
  writeFileSync(join(folder, 'paper.tex'), `${preamble}\\begin{document}\n${body}\\end{document}\n`);
  const { status } = spawnSync('pdflatex', ['-interaction=nonstopmode', '-no-shell-escape', 'paper.tex'], {
    cwd: folder,
  });
  const faults = readFileSync(join(folder, 'paper.log'), 'latin1').match(/^(!|Overfull|Missing character).*/gm) ?? [];
  return status === 0 ? faults : [...faults, `status ${status}`];
}
