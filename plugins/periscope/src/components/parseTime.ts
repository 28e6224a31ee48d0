const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))?$/;

/** `Date.parse` alone finds a time in almost any text. */
export function parseTime(text = ''): number {
  return ISO_TIME.test(text) ? Date.parse(text) : NaN;
}
