// The JSON keys and column names that are recognised by default as a document's id or text.

/** Names that hold a docno, in order of preference. For example, a passage's `pid` wins over its source's `docid`. */
export const ID_KEYS = [
  'docno',
  '_id',
  'id',
  'pid',
  'passage_id',
  'docid',
  'doc_id',
  'document_id',
  'did',
  'cord_uid',
  'pmid',
];

/** Keys that hold a document's text. */
export const TEXT_KEYS = [
  'contents',
  'content',
  'text',
  'title',
  'body',
  'abstract',
  'passage',
  'segment',
  'headings',
  'headline',
  'document',
];
