/** The reader of an output has gone, as `head` does. Unlike any other broken pipe, this is no failure. */
export class ClosedPipe extends Error {
  override readonly name = 'ClosedPipe';
}
