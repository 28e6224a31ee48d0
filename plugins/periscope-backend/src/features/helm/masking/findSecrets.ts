import { Json } from '@periscope/plugin-periscope-common';
import {
  mapScalars,
  Scalar,
  Visitor,
} from '../../../core/kubernetes/masking/mapScalars';
import { namesKeyOfSecret } from '../../../core/kubernetes/masking/namesSecret';
import { secretsInText } from '../../../core/kubernetes/masking/secretsInText';
import { OpenRelease } from '../OpenRelease';
import {
  decoded,
  escapedForms,
  MIN_SEARCHED_LENGTH,
  SecretSearch,
} from './SecretSearch';

/** Characters of Secrets' content that may be searched for supplied values, added up over those values. */
const MAX_PART_SEARCH = 500_000_000;

/** The limit for all values, notes and parsed documents together. Searching more would block the backend for seconds. */
const MAX_CHARACTERS = 16 * 1024 * 1024;

/** Words of Kubernetes that are found in blocks such as `privateKey`, and in every other object too. */
const COMMON_WORD = /^(Always|IfNotPresent|ClusterIP|Opaque)$/;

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
  const addFromText = (text: string, isCertain: boolean): void =>
    secretsInText(text)
      .map(span => text.slice(...span))
      // In free text, a plain word after "token:" is often not a secret, so it is not hidden everywhere.
      .filter(value => isCertain || !/^[a-z ]{0,11}$/.test(value))
      .forEach(value => values.add(value));

  let characters = 0;
  const collector: Visitor = {
    scalar(value, role, { key }) {
      const text = String(value);
      characters += text.length;
      if (characters > MAX_CHARACTERS) {
        values.findEverything();
      }
      const isOnlyWord =
        role === 'named' &&
        (COMMON_WORD.test(text) || namesKeyOfSecret(key, text));
      if (values.findsEverything || isOnlyWord || role === 'schema') {
        return null;
      }
      if (role === 'held' || role === 'named') {
        for (const spelling of spellingsOf(value)) {
          values.add(spelling);
          addFromText(spelling, true);
          held.push(role === 'held' ? spelling : '');
        }
      } else {
        addFromText(text, false);
      }
      if (role === 'copy') {
        collectFromCopy(text, collector);
      }
      return null;
    },
  };

  for (const { stored, manifest, hooks } of releases) {
    // A default that was replaced is a secret all the same.
    mapScalars(
      [
        stored.config,
        stored.chart.values,
        stored.info.notes,
        stored.info.description,
      ],
      collector,
    );
    for (const piece of [manifest, ...hooks].flat()) {
      mapScalars(piece.values, collector);
      if (
        piece.fault &&
        /kind["']?\s{0,100}:\s{0,100}["']?Secret/.test(piece.text)
      ) {
        values.findEverything();
      }
    }
  }
  const chartValues = releases.map(({ mergedValues }) => mergedValues);
  const parts = values.findsEverything
    ? values
    : findParts(chartValues, held.filter(Boolean).join('\n'));
  return { values, parts };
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
      // A plain word, such as a label's name in a file of alerting rules, is in most notes as well.
      if (
        String(value).length >= MIN_SEARCHED_LENGTH &&
        !/^[a-z_]{0,15}$/.test(String(value))
      ) {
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
    if (escapedForms(candidate).some(form => held.includes(form))) {
      parts.add(candidate);
    }
  }
  return parts;
}
