export interface RefusedControl {
  label: string;
  /** A sentence on the right that is missing, and then advice. */
  reason: string;
}

const MISSING_RIGHT = /^(.* may not) (.*)\.$/;

/** One note for all of an object's disabled controls, which says once what their reasons have in common. */
export function explainRefusals(refused: RefusedControl[]): string {
  const labelsByRightByLead = new Map<string, Map<string, string[]>>();
  const advice = new Set<string>();
  for (const { label, reason } of refused) {
    const [first, ...rest] = reason.split(/(?<=\.) /);
    const [, lead = '', right = first.replace(/\.$/, '')] =
      first.match(MISSING_RIGHT) ?? [];
    const rights = labelsByRightByLead.get(lead) ?? new Map<string, string[]>();
    labelsByRightByLead.set(
      lead,
      rights.set(right, [...(rights.get(right) ?? []), label]),
    );
    rest.forEach(sentence => advice.add(sentence));
  }
  const sentences = [...labelsByRightByLead].flatMap(([lead, rights]) => {
    const parts = [...rights].map(
      ([right, labels]) => `${right} (${labels.join(', ')})`,
    );
    return lead
      ? `${lead} ${parts.join('; ')}.`
      : parts.map(part => `${part}.`);
  });
  return [...sentences, ...advice].join(' ');
}
