// Tracks which tags are open, to decide whether text is indexed and which fields it belongs to.
import type { Note } from '../collector.ts';
import type { ReadOptions } from '../format.ts';
import type { Label, Labels } from '../labels.ts';

export const UNCLOSED_SKIPPED_TAG: Note = {
  says: 'left out the rest of {} after a skipped tag that never closes',
  noun: 'document',
};

/**
 * Only tags that the user named are tracked. They may nest, overlap or never close. Text belongs to every open field,
 * and the innermost tag named by `--tags` or `--skip-tags` decides whether it is indexed.
 */
export class OpenTags {
  /** The fields of text at this point, or -1 where it is not indexed. */
  fields = 0;
  private readonly named: Label[];
  private readonly byDefault: number;
  private count = 0;

  constructor(
    private readonly labels: Labels,
    { tags = [], skipTags = [] }: ReadOptions,
  ) {
    for (const name of tags) labels.named(name).choice = 1;
    for (const name of skipTags) labels.named(name).choice = -1;
    this.named = labels.all.filter((label) => label.field !== 0 || label.choice !== 0);
    this.byDefault = tags.length > 0 ? -1 : 1;
    this.update();
  }

  open(label: Label, offset: number): void {
    label.open.push(offset);
    this.count++;
    this.update();
  }

  close(label: Label): void {
    if (label.open.pop() === undefined) return;
    this.count--;
    this.update();
  }

  /** Ends a document, and says whether a skipped tag was left open. */
  closeAll(): boolean {
    if (this.count === 0) return false;
    const skipping = this.named.some((label) => label.choice < 0 && label.open.length > 0);
    for (const label of this.named) label.open.length = 0;
    this.count = 0;
    this.update();
    return skipping;
  }

  private update(): void {
    let fields = 0;
    let choice = this.byDefault;
    let innermost = -1;
    for (let i = 0; this.count > 0 && i < this.named.length; i++) {
      const label = this.named[i];
      if (label.open.length === 0) continue;
      fields |= label.field;
      const offset = label.open[label.open.length - 1];
      if (label.choice !== 0 && offset > innermost) {
        innermost = offset;
        choice = label.choice;
      }
    }
    this.fields = choice > 0 ? this.labels.withElseField(fields) : -1;
  }
}
