import {
  CHANGED_SECRET_MASK,
  DriftedField,
  HelmObject,
  Json,
  JsonMap,
  mapAt,
  mapsAt,
  printYaml,
  SECRET_MASK,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';
import { childPath } from '../../../core/kubernetes/childPath';
import { holdsSecrets } from '../../../core/kubernetes/holdsSecrets';
import { Mask } from '../masking/ReleaseMask';
import { asStored, findDrift, Step } from './findDrift';

const MAX_FIELDS = 50;
const MAX_VALUE_LENGTH = 1000;

/** How a live object differs from its manifest, fit to be shown. */
export function describeDrift(
  object: JsonMap,
  live: JsonMap,
  mask: Mask,
): Pick<HelmObject, 'drift' | 'moreDrift'> {
  const expected = asStored(object);
  const paths = [...findDrift(expected, live)];
  if (paths.length === 0) {
    return { drift: [], moreDrift: 0 };
  }
  const metadata = without(mapAt(live, 'metadata'), ['managedFields']);
  const maskedExpected = mask.object(expected);
  const maskedLive = mask.object({ ...live, kind: object.kind, metadata });

  const describe = (path: Step[]): DriftedField => {
    const shown = print(valueAt(maskedExpected, path, 'index'));
    // A live value that has replaced a secret is a secret too, although the release does not contain it.
    // A manifest may also name the ConfigMap in which Helm keeps another release.
    const now =
      shown.includes(SECRET_MASK) || (holdsSecrets(live) && path[0] === 'data')
        ? CHANGED_SECRET_MASK
        : print(valueAt(maskedLive, path, 'liveIndex'));
    return {
      path: String(mask.object(printPath(path))),
      expected: shown,
      live: (valueAt(live, path, 'liveIndex') ?? null) === null ? null : now,
      changedBy: managersOf(live, path),
    };
  };
  return {
    drift: paths.slice(0, MAX_FIELDS).map(describe),
    moreDrift: Math.max(0, paths.length - MAX_FIELDS),
  };
}

function valueAt(
  object: Json,
  path: Step[],
  side: 'index' | 'liveIndex',
): Json | undefined {
  return path.reduce<Json | undefined>((value, step) => {
    if (typeof step === 'string') {
      return Object.hasOwn(mapAt(value), step) ? mapAt(value)[step] : undefined;
    }
    return Array.isArray(value) ? value[step[side]] : undefined;
  }, object);
}

/** A value that cannot be found in the masked object is under a key that was masked. */
function print(value: Json | undefined = SECRET_MASK): string {
  const text = value === SECRET_MASK ? value : printYaml(value).trimEnd();
  return text.length > MAX_VALUE_LENGTH
    ? `${text.slice(0, MAX_VALUE_LENGTH)}…`
    : text;
}

function printPath(path: Step[]): string {
  return path.reduce<string>(
    (text, step) =>
      typeof step === 'string'
        ? childPath(text, step)
        : `${text}[${Object.entries(step.identity ?? {})[0]?.join('=') ?? step.index}]`,
    '',
  );
}

function managersOf(live: JsonMap, path: Step[]): string[] {
  const managers = mapsAt(live, 'metadata', 'managedFields')
    .filter(entry => owns(mapAt(entry, 'fieldsV1'), path, live))
    .map(entry => textAt(entry, 'manager') ?? '');
  return [...new Set(managers)];
}

/** In `fieldsV1`, `f:` names a key and `k:` a list item by some of its fields; an empty map owns all below it. */
function owns(
  fields: JsonMap,
  [step, ...rest]: Step[],
  live: Json | undefined,
): boolean {
  const keys = Object.keys(fields);
  if (live === undefined || step === undefined || keys.length === 0) {
    return live !== undefined;
  }
  const child = valueAt(live, [step], 'liveIndex');
  const key = keys.find(candidate =>
    typeof step === 'string'
      ? candidate === `f:${step}`
      : candidate.startsWith('k:') &&
        Object.entries(JSON.parse(candidate.slice(2))).every(
          ([field, value]) => mapAt(child)[field] === value,
        ),
  );
  return key !== undefined && owns(mapAt(fields, key), rest, child);
}
