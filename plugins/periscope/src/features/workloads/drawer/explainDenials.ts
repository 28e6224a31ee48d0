import { Control } from '../../../components/Control';

/**
 * One note for all of an object's disabled controls. It says once what their RBAC denials have in common, and gives
 * any other reason whole. It is empty if no control is denied.
 */
export function explainDenials(
  controls: Array<Pick<Control, 'label' | 'decision'>>,
): string {
  const denials = controls.flatMap(({ label, decision }) =>
    decision?.allowed === false ? { label, ...decision } : [],
  );
  const byRbac = denials.flatMap(({ label, missing }) =>
    missing ? { label, ...missing } : [],
  );
  const others = denials.filter(({ missing }) => !missing);

  const rbacSentences = groupsOf(byRbac, 'subject').map(
    ([subject, ofSubject]) => {
      const parts = groupsOf(ofSubject, 'access').map(
        ([access, group]) => `${access} (${labelsOf(group)})`,
      );
      return `${subject} ${parts.join('; ')}.`;
    },
  );
  return [
    ...rbacSentences,
    ...new Set(byRbac.map(({ advice }) => advice)),
    ...groupsOf(others, 'reason').map(
      ([reason, group]) => `${labelsOf(group)}: ${reason}`,
    ),
  ].join(' ');
}

function labelsOf(group: Array<{ label: string }>): string {
  return group.map(({ label }) => label).join(', ');
}

/** In the order in which each value first appears. */
function groupsOf<Item, Key extends keyof Item>(
  items: Item[],
  key: Key,
): Array<[Item[Key], Item[]]> {
  return [...new Set(items.map(item => item[key]))].map(value => [
    value,
    items.filter(item => item[key] === value),
  ]);
}
