// Turns text into LaTeX that pdflatex compiles with no package, and estimates how wide it will be.
import { printable } from '../../base/phrases.ts';

/** Reads pairs of a sign and a word, such as "± pm". */
function pairs(text: string, command: (word: string) => string): [string, string][] {
  return Array.from(text.matchAll(/(\S) (\S+)/gu), ([, sign, word]) => [sign, command(word)]);
}

const MATHS = `α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu
  ν nu ξ xi π pi ρ rho ς varsigma σ sigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta ∆ Delta
  Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega ± pm × times ÷ div · cdot ≤ leq ≥ geq ≠ neq ≈ approx
  ∼ sim ∞ infty → rightarrow ← leftarrow ↔ leftrightarrow ↑ uparrow ↓ downarrow ⇒ Rightarrow ≫ gg ≪ ll ∈ in ∩ cap ∪ cup
  ⊕ oplus ⊗ otimes ∘ circ ∗ ast ⋆ star √ surd ∑ sum ∅ emptyset ℓ ell`;
const WORDS = `\\ textbackslash ~ textasciitilde ^ textasciicircum < textless > textgreater | textbar † dag ‡ ddag § S
  – textendash — textemdash ‘ textquoteleft ’ textquoteright “ textquotedblleft ” textquotedblright ß ss æ ae Æ AE œ oe
  Œ OE ø o Ø O ł l Ł L ı i`;
/** These Greek letters look like Latin ones, so LaTeX has no commands for them. */
const LOOKALIKES = 'Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X ο o ‐ - ‑ -';

const SIGNS = new Map([
  ...pairs(MATHS, (name) => `$\\${name}$`),
  ...pairs(WORDS, (name) => `\\${name}{}`),
  ...pairs(LOOKALIKES, (letter) => letter),
  ...Array.from('&%$#_{}', (sign): [string, string] => [sign, `\\${sign}`]),
  ...Array.from('₀₁₂₃₄₅₆₇₈₉', (sign, digit): [string, string] => [sign, `$_${digit}$`]),
  ...Array.from('⁰¹²³⁴⁵⁶⁷⁸⁹', (sign, digit): [string, string] => [sign, `$^${digit}$`]),
  ['−', '$-$'],
  ['°', '$^\\circ$'],
]);

/** The command for each combining accent that LaTeX's default font encoding has. */
const ACCENTS = new Map(
  Array.from('\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327', (mark, i) => [
    mark,
    '`\'^~=u."rHvdc'[i],
  ]),
);

/** Stands for a possible line break. `printable` has escaped any that the text itself had. */
const BREAK = '\u0001';

/**
 * A line may break inside a word of more than `longest` characters. A character that pdflatex cannot set, such as a
 * Chinese one, is written as its code point, as in [U+4E2D].
 */
export function escapeLatex(text: string, longest = Infinity): string {
  const broken = settable(text).replace(/\S+/g, (word) =>
    word.length > longest ? word.replace(/.{1,5}?[,(_+/]|.{6}(?=.)/gu, `$&${BREAK}`) : word,
  );
  return (
    Array.from(broken, (sign) => commandFor(sign))
      .join('')
      // Empty braces stop TeX from joining pairs such as -- into one sign, and from reading a leading [ or * as an
      // argument of the previous row's \\.
      .replace(/([-`',])(?=\1)|[!?](?=`)/g, '$&{}')
      .replace(/^\s*[[*]/, '{}$&')
      .replaceAll(BREAK, '\\allowbreak{}')
  );
}

/** An upper estimate of the width in Computer Modern, as a multiple of the font's size. */
export function widthInEms(text: string): number {
  let width = 0;
  for (const sign of settable(text)) width += WIDTHS.find(([signs]) => signs.test(sign))?.[1] ?? 0.84;
  return width;
}

const WIDTHS: [signs: RegExp, width: number][] = [
  [/[il.,:;![\]']/, 0.28],
  [/[fjrst() I]/, 0.4],
  [/[\dacegoz/]/, 0.5],
  [/[bdhknpquvxyJS]/, 0.56],
  [/[A-LN-VX-Zw+=<@-]/, 0.79],
  [/[MW—]/, 1.03],
];

/** Replaces each character that has no command: by its plainer form if it has one, or else by its code point. */
function settable(text: string): string {
  const isKnown = (sign: string) => /[ -~]/.test(sign) || commandFor(sign) !== sign;
  return printable(text)
    .normalize()
    .replace(/[^ -~]/gu, (sign) => {
      if (isKnown(sign)) return sign;
      const plainer = [sign.normalize('NFKC'), sign.normalize('NFKD').replace(/\p{M}/gu, '')];
      const code = (sign.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
      return plainer.find((each) => [...each].every(isKnown)) ?? `[U+${code}]`;
    });
}

function commandFor(sign: string): string {
  const [letter, mark, ...more] = sign.normalize('NFD');
  const accent = /[a-z]/i.test(letter) && more.length === 0 && ACCENTS.get(mark);
  return SIGNS.get(sign) ?? (accent ? `\\${accent}{${letter}}` : sign);
}
