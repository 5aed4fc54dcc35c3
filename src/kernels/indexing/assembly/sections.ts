// Buffered output to the sections of a shard file.
import { allocate } from '../../shared/assembly/heap';

/** The host appends these bytes to a section of the file. */
declare function drain(section: u32, start: usize, bytes: usize): void;

const CAPACITY: usize = 1 << 18;

@unmanaged
export class Section {
  number: u32;
  start: usize;
  /** Where the next byte goes. */
  at: usize;
  drained: u32;

  static create(number: u32): Section {
    const section = changetype<Section>(allocate(offsetof<Section>()));
    section.number = number;
    section.start = section.at = allocate(CAPACITY);
    section.drained = 0;
    return section;
  }

  /** The section's length so far. */
  get size(): u32 {
    return this.drained + <u32>(this.at - this.start);
  }

  /** Makes room for up to CAPACITY bytes, and returns where they go. The caller then moves `at`. */
  reserve(bytes: usize): usize {
    if (this.at + bytes > this.start + CAPACITY) this.flush();
    return this.at;
  }

  write(source: usize, bytes: usize): void {
    for (let done: usize = 0; done < bytes; done += CAPACITY) {
      const step = min(CAPACITY, bytes - done);
      memory.copy(this.reserve(step), source + done, step);
      this.at += step;
    }
  }

  flush(): void {
    drain(this.number, this.start, this.at - this.start);
    this.drained = this.size;
    this.at = this.start;
  }
}
