// Counts the postings decoded and the documents scored since the kernel started.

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

/** Documents that were scored in whole or in part. One that MaxScore rejects twice counts twice. */
export function documentsScored(): f64 {
  return scored;
}
