import {
  Change,
  Json,
  JsonMap,
  textAt,
} from '@periscope/plugin-periscope-common';
import { isCustomGroup } from '../builtInKinds';
import { holdsSecrets } from '../holdsSecrets';
import { maskCredentials } from '../masking/maskCredentials';
import { FieldChange, FieldPath, printPath, valueAt } from './diffObjects';
import { safePartOf } from './safeFields';

/** The setting `audit.values`. */
export type ValueRule = 'safe' | 'all' | 'none';

const MAX_CHANGES = 100;
const MAX_PATH_LENGTH = 512;
/** As JSON. A field with a longer value gives only its path. */
const MAX_VALUE_LENGTH = 4096;
const MAX_TOTAL_LENGTH = 32 * 1024;

type Sides = Record<'from' | 'to', JsonMap>;

/** The changes between two objects as they may be stored and shown: bounded, and with the values that the rule allows. */
export function showChanges(
  all: FieldChange[],
  objects: Sides,
  rule: ValueRule,
): { changes: Change[]; changesOmitted?: number } {
  const valueOf = valuesBy(rule, objects);
  const kept = new Map<FieldChange, Change>();
  let room = MAX_TOTAL_LENGTH;
  const fits = (change: Change): boolean =>
    JSON.stringify(change).length <= room;
  for (const change of mostTelling(all)) {
    const bare = {
      path: boundedPath(change.path),
      variable: variableAt(change.path, objects),
    };
    const sides = (['from', 'to'] as const)
      .filter(side => change[side] !== undefined)
      .map(side => [side, storable(valueOf(change, side))]);
    // One value alone would read as an addition or a removal.
    const whole = sides.every(([, value]) => value !== undefined) && {
      ...bare,
      ...Object.fromEntries(sides),
    };
    const shown = whole && fits(whole) ? whole : bare;
    if (fits(shown)) {
      kept.set(change, shown);
      room -= JSON.stringify(shown).length;
    }
  }
  const changes = all.flatMap(change => kept.get(change) ?? []);
  return { changes, changesOmitted: all.length - changes.length || undefined };
}

export function boundedPath(path: FieldPath): string {
  return printPath(path).slice(0, MAX_PATH_LENGTH);
}

function valuesBy(
  rule: ValueRule,
  objects: Sides,
): (change: FieldChange, side: keyof Sides) => Json | undefined {
  if (rule === 'none' || Object.values(objects).some(holdsSecrets)) {
    return () => undefined;
  }
  if (rule === 'all') {
    const masked = {
      from: maskCredentials(objects.from),
      to: maskCredentials(objects.to),
    };
    // Base64 cannot be searched for credentials.
    return ({ path }, side) =>
      path[0] === 'binaryData' ? undefined : valueAt(masked[side], path);
  }
  const group =
    textAt(objects.to, 'apiVersion')?.split('/').slice(0, -1).join() ?? '';
  return (change, side) =>
    isCustomGroup(group)
      ? undefined
      : safePartOf(
          `${group}/${objects.to.kind}`,
          change.path,
          change[side] ?? null,
        );
}

/** A hundred new labels or variables must not push a changed image or role off the record. */
function mostTelling(all: FieldChange[]): FieldChange[] {
  const rank = ({ path }: FieldChange): number => {
    if (path.at(-1) === 'image' || path[0] === 'roleRef') {
      return 0;
    }
    return path.includes('metadata') || path.includes('env') ? 2 : 1;
  };
  return all.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_CHANGES);
}

function variableAt(path: FieldPath, { from, to }: Sides): string | undefined {
  const at = path.indexOf('env');
  if (
    at < 2 ||
    !/^(containers|initContainers|ephemeralContainers)$/.test(
      String(path[at - 2]),
    )
  ) {
    return undefined;
  }
  const name = [...path.slice(0, at + 2), 'name'];
  const found = valueAt(to, name) ?? valueAt(from, name);
  return typeof found === 'string' ? found.slice(0, 253) : undefined;
}

/** An integer that JavaScript's numbers cannot hold becomes text. */
function storable(value: Json | undefined): Json | undefined {
  const text: string | undefined = JSON.stringify(value, (_, item) =>
    typeof item === 'bigint' ? String(item) : item,
  );
  return text && text.length <= MAX_VALUE_LENGTH ? JSON.parse(text) : undefined;
}
