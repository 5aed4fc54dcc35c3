// The error with which a command ends quietly when its output is no longer read.

/** The program that read our output has exited, as `head` does. This is not a failure. */
export class ClosedPipe extends Error {
  override readonly name = 'ClosedPipe';
}
