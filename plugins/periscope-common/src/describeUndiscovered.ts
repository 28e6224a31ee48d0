const MAX_NAMED = 5;

/**
 * Says which API group versions are in a response's `undiscovered`, as a sentence without its full stop.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function describeUndiscovered(groupVersions: string[]): string {
  const names = groupVersions
    .slice(0, MAX_NAMED)
    .map(name => (name === '*' ? 'the list of API groups' : name));
  const more = groupVersions.length - names.length;
  return `Discovery failed for ${new Intl.ListFormat('en').format(more > 0 ? [...names, `${more} more`] : names)}`;
}
