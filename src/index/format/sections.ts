// The sections of a segment's documents file and of its shard files, by number.

// A documents file. The lengths of each field follow LENGTHS, in a section each.
/** Pages of docnos, end to end, as docno-page.ts describes. */
export const DOCNOS = 0;
/** Where each page starts and where the last ends, as f64. */
export const PAGE_STARTS = 1;
/** One integer of 1, 2 or 4 bytes for each document. The section's size tells which. */
export const LENGTHS = 2;

// A shard file. The indexing kernel's shard-writer.ts describes the bytes of each section.
export const POSTINGS = 0;
export const POSITIONS = 1;
/** An entry for each term, in front-coded groups of 32. */
export const LEXICON = 2;
/** The first term of each group. */
export const HEADS = 3;
/** Where each group starts in the four sections above. */
export const GROUPS = 4;
