import { Json } from '@periscope/plugin-periscope-common';
import { OpenRelease } from '../OpenRelease';
import { mapScalars, Scalar, Visitor } from './mapScalars';
import { decoded, MIN_SEARCHED_LENGTH, SecretSearch } from './SecretSearch';
import { secretsInText } from './secretsInText';

/** Characters of Secrets' content that may be searched for supplied values, added up over those values. */
const MAX_PART_SEARCH = 2_000_000_000;

export interface Secrets {
  /** Hidden everywhere. */
  values: SecretSearch;
  /**
   * Chart values that went into a Secret as part of something longer, such as a file or a URL. They are hidden in
   * values and notes, but not in other objects, where most are host names and versions that a diff must show.
   */
  parts: SecretSearch;
}

/** Everything that must stay hidden when these revisions are shown together. */
export function findSecrets(releases: OpenRelease[]): Secrets {
  const values = new SecretSearch();
  const held: string[] = [];
  const addFromText = (text: string): void =>
    secretsInText(text)
      .map(span => text.slice(...span))
      // In free text, a plain word after "token:" is too often no secret to hide it everywhere.
      .filter(value => !/^[a-z ]{0,11}$/i.test(value))
      .forEach(value => values.add(value));

  const collector: Visitor = {
    scalar(value, role) {
      if (role === 'held' || role === 'named') {
        for (const text of spellingsOf(value)) {
          values.add(text);
          addFromText(text);
          if (role === 'held') {
            held.push(text);
          }
        }
      } else if (typeof value === 'string' && role !== 'schema') {
        addFromText(value);
        if (role === 'copy') {
          collectFromCopy(value, collector);
        }
      }
      return null;
    },
  };

  for (const { stored, manifest, hooks } of releases) {
    // A default that was replaced is a secret all the same.
    mapScalars(
      [stored.config, stored.chart.values, stored.info.notes],
      collector,
    );
    for (const piece of [manifest, ...hooks].flat()) {
      mapScalars(piece.values, collector);
      if (piece.fault && /\bSecret(List)?\b/.test(piece.text)) {
        values.findEverything();
      }
    }
  }
  const chartValues = releases.map(({ mergedValues }) => mergedValues);
  return { values, parts: findParts(chartValues, held.join('\n')) };
}

function spellingsOf(value: Scalar): string[] {
  if (typeof value === 'number') {
    // Helm reads a number from a file as a float, which a template prints as 1.234567e+06.
    return [
      String(value),
      value.toExponential().replace(/\+(\d)$/, '+0$1'),
    ].filter(() => String(value).length >= MIN_SEARCHED_LENGTH);
  }
  const text = String(value);
  const plain = decoded(text);
  return plain ? [text, plain] : [text];
}

function collectFromCopy(json: string, collector: Visitor): void {
  try {
    mapScalars(JSON.parse(json), collector);
  } catch {
    // It is hidden whole wherever it stands, and has been searched as text.
  }
}

function findParts(chartValues: Json, held: string): SecretSearch {
  const candidates = new Set<string>();
  mapScalars(chartValues, {
    scalar(value) {
      if (String(value).length >= MIN_SEARCHED_LENGTH) {
        candidates.add(String(value));
      }
      return null;
    },
  });
  const parts = new SecretSearch();
  if (candidates.size * held.length > MAX_PART_SEARCH) {
    parts.findEverything();
    return parts;
  }
  for (const candidate of candidates) {
    if (held.includes(candidate)) {
      parts.add(candidate);
    }
  }
  return parts;
}
