/** Such as "1 record" and "1,200 records". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;
}

/** The filter takes this form too. */
export function userOf(actor: string): string {
  return actor.replace(/^user:(default\/)?/, '');
}

export const FULL_TIME = new Intl.DateTimeFormat(undefined, {
  dateStyle: 'medium',
  timeStyle: 'long',
});
