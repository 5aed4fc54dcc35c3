// How much of an experiment's rankings is in memory at once. No result depends on these, and tests lower them.
export const LIMITS = {
  /** Rows stay in memory up to this many bytes, for all systems together. Later rows go to the spill file. */
  heldBytes: 48 << 20,
  /** Rows go to the cache in entries of about this many bytes. */
  blockBytes: 4 << 20,
  /** A stage that needs several topics' docnos as strings takes about this many at a time. */
  documentsAtOnce: 200_000,
  /** A learner's folds run as parallel tasks if there are at most this many feature values, and otherwise in turn. */
  sideBySideValues: 4_000_000,
  /** A run file that scatters each topic's lines is read several times, for about this many lines at a time. */
  scatteredLines: 3_000_000,
};
