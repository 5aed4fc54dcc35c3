// The colours and sizes of the report's charts. The colours are Okabe and Ito's, which colour-blind readers can tell
// apart. Dashes distinguish the lines in greyscale print.
export const BETTER = '#0072b2';
export const WORSE = '#d55e00';
export const INK = '#1c2430';

const COLOURS = ['#555e6b', BETTER, WORSE, '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
const DASHES = ['6,4', 'none', '10,3,2,3', '2,3', '14,4'];

export function lineStyle(system: number) {
  return {
    stroke: COLOURS[system % COLOURS.length],
    strokeDasharray: DASHES[system % DASHES.length],
    strokeLinecap: 'butt',
  };
}

/** A chart that takes half the page's width. */
export const HALF = { width: 500, style: { fontSize: '12px', fontFamily: 'inherit', overflow: 'visible' } };
