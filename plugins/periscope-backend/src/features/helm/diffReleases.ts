import {
  HelmDiff,
  HelmObjectDiff,
  HelmObjectName,
  Json,
  printYaml,
} from '@periscope/plugin-periscope-common';
import { isDeepStrictEqual } from 'node:util';
import { unifiedDiff } from '../../core/kubernetes/unifiedDiff';
import { diffPlaceholders, maskFor, Placeholder } from './masking/ReleaseMask';
import { apiGroupOf, objectName, unreadableName } from './objectName';
import { OpenRelease } from './OpenRelease';
import { ManifestPiece, objectsOf } from './parseManifests';

export interface DiffSide {
  cluster: string;
  release: OpenRelease;
}

interface Entry {
  name: HelmObjectName;
  isHook: boolean;
  content: Json;
  /** Set if `content` is only the text of a document that cannot be read. */
  unreadable?: ManifestPiece;
}

/** Compares what two revisions mean: comments, quoting and the order of documents make no difference. */
export function diffReleases(
  from: DiffSide,
  to: DiffSide,
  reveal: boolean,
): HelmDiff {
  const [before, after] = [from.release, to.release];
  const mask = maskFor([before, after], reveal);
  const [beforeName, afterName] = [from, to].map(
    ({ cluster, release }) =>
      `${cluster}, revision ${release.summary.revision}`,
  );
  const diffOf = <T>(
    sides: [T, T],
    print: (side: T, placeholder: Placeholder) => string,
  ): string => {
    const [old, changed] = diffPlaceholders().map((placeholder, i) =>
      print(sides[i], placeholder),
    );
    // Content that differs must never look the same, even if all of it is masked.
    const note = old === changed ? '# Hidden content differs\n' : '';
    return unifiedDiff(old, changed + note, [beforeName, afterName]);
  };
  const diffPart = <T>(
    part: (release: OpenRelease) => T,
    print: (side: T, placeholder: Placeholder) => string,
  ): string | undefined =>
    isDeepStrictEqual(part(before), part(after))
      ? undefined
      : diffOf([part(before), part(after)], print);
  const printValues = (values: Json, placeholder: Placeholder): string =>
    printYaml(mask.values(values, placeholder)).replace(/^\{\}\n$/, '');
  const printEntry = (
    entry: Entry | undefined,
    placeholder: Placeholder,
  ): string => {
    if (entry?.unreadable) {
      return asLines(mask.manifest([entry.unreadable]));
    }
    return entry ? printYaml(mask.object(entry.content, placeholder)) : '';
  };

  const [olds, news] = [entriesOf(before), entriesOf(after)];
  const objects: HelmObjectDiff[] = [];
  for (const [key, { name, isHook }] of new Map([...olds, ...news])) {
    const sides: [Entry | undefined, Entry | undefined] = [
      olds.get(key),
      news.get(key),
    ];
    const change = changeOf(...sides);
    if (change === 'unchanged') {
      objects.push({ ...name, isHook, change });
    } else {
      objects.push({
        ...name,
        isHook,
        change,
        diff: diffOf(sides, printEntry),
      });
    }
  }
  return {
    from: { ...before.summary, cluster: from.cluster },
    to: { ...after.summary, cluster: to.cluster },
    values: diffPart(release => release.stored.config, printValues),
    mergedValues: diffPart(release => release.mergedValues, printValues),
    notes: diffPart(
      release => asLines(release.stored.info.notes),
      (notes, placeholder) => asLines(mask.text(notes, placeholder)),
    ),
    objects,
    revealed: reveal,
  };
}

function asLines(text: string): string {
  return !text || text.endsWith('\n') ? text : `${text}\n`;
}

function changeOf(before?: Entry, after?: Entry): HelmObjectDiff['change'] {
  if (!before || !after) {
    return before ? 'removed' : 'added';
  }
  return isDeepStrictEqual(before.content, after.content)
    ? 'unchanged'
    : 'changed';
}

/** Keyed by what identifies an object across revisions, and across clusters where the release has another namespace. */
function entriesOf({
  summary,
  manifest,
  hooks,
}: OpenRelease): Map<string, Entry> {
  const inPieces = (pieces: ManifestPiece[], isHook: boolean): Entry[] => [
    ...objectsOf(pieces).map(content => ({
      name: objectName(content),
      isHook,
      content,
    })),
    ...pieces
      .filter(piece => piece.fault)
      .map(piece => ({
        name: unreadableName(piece),
        isHook,
        content: piece.text,
        unreadable: piece,
      })),
  ];
  const entries = new Map<string, Entry>();
  const seen = new Map<string, number>();
  for (const entry of [
    ...inPieces(manifest, false),
    ...inPieces(hooks.flat(), true),
  ]) {
    const { kind, namespace, name } = entry.name;
    const where = namespace === summary.namespace ? null : namespace;
    const key = JSON.stringify([
      apiGroupOf(entry.name),
      kind,
      where,
      name,
      entry.isHook,
    ]);
    // Hooks for different events may share a name.
    seen.set(key, (seen.get(key) ?? 0) + 1);
    entries.set(key + seen.get(key), entry);
  }
  return entries;
}
