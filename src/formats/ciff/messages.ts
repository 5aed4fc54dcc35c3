// Encodes and decodes the messages of the Common Index File Format (Lin et al., 2020). A file is a series of protobuf
// messages, each preceded by its length as a varint: a header, the posting lists, and a record for each document. The
// field numbers below come from its schema.
import { PbfReader, PbfWriter } from 'pbf';

export interface CiffHeader {
  version: number;
  /** The numbers of posting lists and documents in this file. */
  lists: number;
  documents: number;
  /** The numbers in the index that was exported. */
  totalLists: number;
  totalDocuments: number;
  tokens: number;
  description: string;
}

export interface CiffList {
  term: Uint8Array;
  /** Document numbers in ascending order, from 0. The file stores the gaps between them. */
  documents: Uint32Array;
  frequencies: Uint32Array;
}

export interface CiffDocument {
  number: number;
  docno: Uint8Array;
  length: number;
}

const VARINT = 0;
const BYTES = 2;
const COUNTS = ['version', 'lists', 'documents', 'totalLists', 'totalDocuments', 'tokens'] as const;
/** A posting's tag and length, and its frequency's tag and value. */
const LEAST_POSTING_BYTES = 4;

// At malformed bytes, each decoder throws a plain Error whose message gives the cause. `readCiff` adds the place.

export function decodeHeader(bytes: Uint8Array): CiffHeader {
  const header = { version: 0, lists: 0, documents: 0, totalLists: 0, totalDocuments: 0, tokens: 0, description: '' };
  readFields(new PbfReader(bytes), bytes.length, (field, reader) => {
    if (field <= COUNTS.length) header[COUNTS[field - 1]] = readCount(reader);
    else if (field === 8) header.description = Buffer.from(readBytes(reader)).toString();
    else reader.skip(reader.type);
  });
  return header;
}

let columns = [new Uint32Array(1024), new Uint32Array(1024)];

/** Every document must be below `total`. The result is valid until the next call. */
export function decodeList(bytes: Uint8Array, total: number): CiffList {
  const room = Math.min(total, Math.floor(bytes.length / LEAST_POSTING_BYTES));
  if (room > columns[0].length) columns = columns.map(() => new Uint32Array(Math.min(total, 2 * room)));
  const [documents, frequencies] = columns;
  let term: Uint8Array = bytes.subarray(0, 0);
  let [count, stated, document] = [0, 0, 0];
  const reader = new PbfReader(bytes);
  while (reader.pos < bytes.length) {
    const field = readTag(reader);
    if (field === 1) term = readBytes(reader);
    else if (field === 2) stated = readCount(reader);
    else if (field !== 4) reader.skip(reader.type);
    else {
      let gap = 0;
      let frequency = 0;
      const end = readEnd(reader);
      while (reader.pos < end) {
        const inner = readTag(reader);
        if (inner === 1) gap = readCount(reader);
        else if (inner === 2) frequency = readCount(reader);
        else reader.skip(reader.type);
      }
      checkEnd(reader, end);
      document += gap;
      if (gap === 0 && count > 0) throw new Error('it names a document twice');
      if (document >= total) throw new Error(`it names document ${document}, and there are ${total}`);
      if (frequency >= 2 ** 31) throw new Error('a frequency is over 2^31');
      if (frequency === 0) throw new Error('a frequency is 0');
      documents[count] = document;
      frequencies[count++] = frequency;
    }
  }
  checkEnd(reader, bytes.length);
  if (count !== stated) throw new Error(`it has ${count} postings, but its document frequency is ${stated}`);
  return { term, documents: documents.subarray(0, count), frequencies: frequencies.subarray(0, count) };
}

export function decodeDocument(bytes: Uint8Array): CiffDocument {
  const document: CiffDocument = { number: 0, docno: bytes.subarray(0, 0), length: 0 };
  readFields(new PbfReader(bytes), bytes.length, (field, reader) => {
    if (field === 1) document.number = readCount(reader);
    else if (field === 2) document.docno = readBytes(reader);
    else if (field === 3) document.length = readCount(reader);
    else reader.skip(reader.type);
  });
  return document;
}

/** Encodes messages with their lengths. Each result is valid until the next call. */
export class CiffEncoder {
  private readonly writer = new PbfWriter();

  header(header: CiffHeader): Uint8Array {
    return this.message((writer) => {
      for (const [i, key] of COUNTS.entries()) writeCount(writer, i + 1, header[key]);
      writer.writeDoubleField(7, header.tokens / header.totalDocuments);
      writer.writeStringField(8, header.description);
    });
  }

  list({ term, documents, frequencies }: CiffList): Uint8Array {
    const writePosting = (i: number, writer: PbfWriter) => {
      writeCount(writer, 1, documents[i] - (i > 0 ? documents[i - 1] : 0));
      writeCount(writer, 2, frequencies[i]);
    };
    return this.message((writer) => {
      writer.writeBytesField(1, term);
      writeCount(writer, 2, documents.length);
      writeCount(
        writer,
        3,
        frequencies.reduce((sum, frequency) => sum + frequency, 0),
      );
      for (let i = 0; i < documents.length; i++) writer.writeMessage(4, writePosting, i);
    });
  }

  document({ number, docno, length }: CiffDocument): Uint8Array {
    return this.message((writer) => {
      writeCount(writer, 1, number);
      writer.writeBytesField(2, docno);
      writeCount(writer, 3, length);
    });
  }

  private message(fill: (writer: PbfWriter) => void): Uint8Array {
    const { writer } = this;
    writer.pos = 0;
    writer.writeRawMessage(() => fill(writer), undefined);
    return writer.buf.subarray(0, writer.pos);
  }
}

/** Protobuf omits a field whose value is zero. */
function writeCount(writer: PbfWriter, field: number, value: number): void {
  if (value !== 0) writer.writeVarintField(field, value);
}

/** Used instead of the library's own loop, which silently reads past the end of a message. */
function readFields(reader: PbfReader, end: number, read: (field: number, reader: PbfReader) => void): void {
  while (reader.pos < end) read(readTag(reader), reader);
  checkEnd(reader, end);
}

/** Returns the next field's number, and leaves its type in the reader. */
function readTag(reader: PbfReader): number {
  const tag = reader.readVarint();
  if (!(tag >= 8 && tag < 2 ** 31)) throw new Error('it is not protobuf');
  reader.type = tag & 7;
  return tag >> 3;
}

function checkEnd(reader: PbfReader, end: number): void {
  if (reader.pos !== end) throw new Error('a field runs past its end');
}

function readCount(reader: PbfReader): number {
  const value = reader.type === VARINT ? reader.readVarint(true) : -1;
  if (!(value >= 0)) throw new Error('expected a number of 0 or more');
  return value;
}

function readEnd(reader: PbfReader): number {
  const length = reader.type === BYTES ? reader.readVarint() : -1;
  if (!(length >= 0 && reader.pos + length <= reader.length)) throw new Error('a field runs past its end');
  return reader.pos + length;
}

function readBytes(reader: PbfReader): Uint8Array {
  const end = readEnd(reader);
  const bytes = reader.buf.subarray(reader.pos, end);
  reader.pos = end;
  return bytes;
}
