import { DocumentReport, Json } from '@periscope/plugin-periscope-common';

const MAX_REPORT_DETAILS = 32 * 1024 * 1024;
/** More than any object that the server stores, printed with ordinary nesting. */
const MAX_OBJECT_DETAILS = 4 * 1024 * 1024;

type Details = Pick<DocumentReport, 'diff' | 'object'>;

/** How much text of diffs and objects a report may still hold. */
export class DetailBudget {
  #left = MAX_REPORT_DETAILS;

  get isSpent(): boolean {
    return this.#left < 0;
  }

  /** Whether the report has room for these details in place of an item's earlier ones. */
  fits(details: Details, replaced: Details): boolean {
    const length = ({ diff = '', object = '' }: Details): number =>
      diff.length + object.length;
    this.#left += length(replaced) - length(details);
    return !this.isSpent;
  }
}

/**
 * Estimates the size without printing: through aliases, a small file can hold an object that would take seconds to
 * print.
 */
export function isTooLargeToShow(object: Json | undefined): boolean {
  let left = MAX_OBJECT_DETAILS;
  const fits = (value: Json | undefined, indent: number): boolean => {
    left -= indent + (typeof value === 'string' ? value.length : 8);
    return (
      left > 0 &&
      (typeof value !== 'object' ||
        Object.entries(value ?? {}).every(
          ([key, item]) => fits(key, 0) && fits(item, indent + 2),
        ))
    );
  };
  return !fits(object, 0);
}
