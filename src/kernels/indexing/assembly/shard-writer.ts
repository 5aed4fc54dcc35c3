// Writes a shard: the lists of a range of terms, and their lexicon. Its sections are, in order:
//
//   postings, positions: each term's bytes, in term order
//   lexicon:  for each term, u8 min(shared, 15) * 16 + min(suffix, 15) | u8 shared, if over 14 | u8 suffix, if over 14
//             | suffix | varint df * 2 + (cf = df) | varint cf - df, unless 0 | varint bytes of postings
//             | for each field, varint cf | varint bytes of positions, if kept
//   heads:    the first term of each group of 32, which shares nothing with the term before it
//   groups:   for each group and then for the end, u32 offsets into postings, positions, lexicon and heads
import { copyShort, sharedPrefix } from '../../shared/assembly/bytes';
import { writeVarint } from '../../shared/assembly/varint';
import { ListWriter } from './list-writer';
import { Section } from './sections';

const GROUP: u32 = 32;
const previousTerm = memory.data(256 + 16);

export let lists: ListWriter = changetype<ListWriter>(0);
export let positions: Section = changetype<Section>(0);
export let lexicon: Section = changetype<Section>(0);
let heads: Section = changetype<Section>(0);
let groups: Section = changetype<Section>(0);

export let keepsPositions: bool = false;
let previousLength: u32 = 0;
let postingsStart: u32 = 0;
let positionsStart: u32 = 0;
let termCount: u32 = 0;
let postingCount: f64 = 0;

export function openShard(fields: u32, withPositions: bool, lengths: usize): void {
  lists = ListWriter.create(Section.create(0), fields, lengths);
  positions = Section.create(1);
  lexicon = Section.create(2);
  heads = Section.create(3);
  groups = Section.create(4);
  keepsPositions = withPositions;
  postingsStart = positionsStart = termCount = 0;
  postingCount = 0;
}

/** Ends the list that `lists` and `positions` have been given. Terms come in byte order; an empty list is left out. */
export function endTerm(text: usize, length: u32): void {
  lists.end();
  const documents = load<u32>(lists.totals);
  if (documents === 0) return;
  if (termCount++ % GROUP === 0) {
    beginGroup();
    heads.write(text, length);
    previousLength = 0;
  }
  const shared = sharedPrefix(text, previousTerm, min(length, previousLength));
  const suffix = length - shared;
  let at = lexicon.reserve(512);
  store<u8>(at++, (min<u32>(shared, 15) << 4) | min<u32>(suffix, 15));
  if (shared >= 15) store<u8>(at++, shared);
  if (suffix >= 15) store<u8>(at++, suffix);
  at = copyShort(at, text + shared, suffix);
  const repeats = load<u32>(lists.totals, 4) - documents;
  at = writeVarint(at, (documents << 1) | <u32>(repeats === 0));
  if (repeats > 0) at = writeVarint(at, repeats);
  at = writeVarint(at, lists.output.size - postingsStart);
  for (let field: u32 = 0; field < lists.fields; field++)
    at = writeVarint(at, load<u32>(lists.totals + (field << 2), 8));
  lexicon.at = keepsPositions ? writeVarint(at, positions.size - positionsStart) : at;

  copyShort(previousTerm, text, length);
  previousLength = length;
  postingsStart = lists.output.size;
  positionsStart = positions.size;
  postingCount += documents;
  lists.begin();
}

/** Flushes every section, and returns the number of terms. */
export function closeShard(): u32 {
  beginGroup();
  lists.output.flush();
  positions.flush();
  lexicon.flush();
  heads.flush();
  groups.flush();
  return termCount;
}

export function postingsWritten(): f64 {
  return postingCount;
}

function beginGroup(): void {
  v128.store(groups.reserve(16), i32x4(postingsStart, positionsStart, lexicon.size, heads.size));
  groups.at += 16;
}
