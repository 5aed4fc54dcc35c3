// The work done since the kernel started.

let decoded: f64 = 0;
let scored: f64 = 0;

export function countDecoded(postings: u32): void {
  decoded += postings;
}

export function countScored(documents: u32): void {
  scored += documents;
}

export function postingsDecoded(): f64 {
  return decoded;
}

/** Documents given a score, whole or partial. One that MaxScore turns away twice counts twice. */
export function documentsScored(): f64 {
  return scored;
}
