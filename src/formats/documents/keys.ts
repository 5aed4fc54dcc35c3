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
  'paper_id',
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

/** The text keys that go with a body, and do not hold one. */
export const HEADING_KEYS = ['title', 'abstract', 'headings', 'headline'];

/** Keys that hold a body in parts. They often repeat another key's text, so they count only where no other has a body. */
export const BODY_LIST_KEYS = ['paragraphs', 'body_text', 'sections', 'sentences'];
