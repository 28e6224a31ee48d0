import { matchesSelector } from '@periscope/plugin-periscope-common';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SERVICE_KINDS } from '../../kubernetes/workloadKinds';
import { diagnose } from '../diagnose';
import { is } from '../objects';
import { ObjectSlimmer } from '../ObjectSlimmer';
import { relatedToService } from '../relatedObjects';

const DIR = join(__dirname, '../__fixtures__/gallery');

const read = (name: string) =>
  readFileSync(join(DIR, `${name}.ndjson`), 'utf8')
    .trim()
    .split('\n')
    .map(line => JSON.parse(line));

export const SCENE_NAMES = readdirSync(DIR)
  .map(file => file.replace('.ndjson', ''))
  .filter(name => name !== '_cluster');

/** What a real node reported of one scene of `e2e/gallery`. */
export function sceneOf(name: string) {
  const [{ now, code, says }, ...objects] = read(name);
  return {
    name,
    now: Date.parse(now),
    code,
    says: says && new RegExp(says),
    objects: [...objects, ...read('_cluster')],
  };
}

/** Checks a scene's namespace as the `problems` route would, for a user who may not list the `hidden` kinds. */
export function check(
  { name, now, objects },
  hidden: string[] = [],
  moreRules = [],
) {
  const all = objects.map(one =>
    new ObjectSlimmer(one.apiVersion, one.kind, false).slim(one),
  );
  const unchecked = new Set();
  const lookUp = ({
    namespace,
    labelSelector = '',
    fieldSelector = '',
    ...kind
  }) => {
    if (hidden.includes(kind.kind)) {
      unchecked.add(kind.kind);
      return undefined;
    }
    const [, wanted] = fieldSelector.split('metadata.name=');
    return all.filter(
      ({ metadata }, i) =>
        is(all[i], kind) &&
        (wanted ?? metadata.name) === metadata.name &&
        (!labelSelector ||
          matchesSelector(labelSelector, metadata.labels ?? {})),
    );
  };
  const own = SERVICE_KINDS.flatMap(kind => lookUp(kind) ?? []);
  unchecked.clear();
  const diagnosis = diagnose({
    objects: own,
    lookUp,
    now,
    moreRules,
    related: facts =>
      relatedToService(facts, { labelSelector: '', namespaces: [name] }, []),
  });
  expect(diagnosis.brokenRules).toEqual(
    moreRules.filter(({ id }) => id === 'broken').map(({ id }) => id),
  );
  return {
    problems: diagnosis.causes.map(({ problem }) => problem),
    unchecked: [...unchecked],
    healths: own.map(one => `${one.kind} ${diagnosis.healthOf(one)}`),
    recheckAt: diagnosis.recheckAt,
  };
}
