import {
  CHANGED_SECRET_MASK,
  Json,
  printYaml,
  SECRET_MASK,
} from '@periscope/plugin-periscope-common';
import { mapScalars, Role } from '../../../core/kubernetes/masking/mapScalars';
import {
  hide,
  isHiddenWhole,
} from '../../../core/kubernetes/masking/maskCredentials';
import {
  secretsInText,
  Span,
} from '../../../core/kubernetes/masking/secretsInText';
import { OpenRelease } from '../OpenRelease';
import { ManifestPiece, sourceOf } from '../parseManifests';
import { findSecrets, Secrets } from './findSecrets';

/** Returns the placeholder for a text that is hidden at this place. */
export type Placeholder = (hidden: string, place: string) => string;

const ALWAYS_THE_SAME: Placeholder = () => SECRET_MASK;

/** Placeholders for the two sides of a diff, to be used in this order. The second marks what the first did not hide. */
export function diffPlaceholders(): [before: Placeholder, after: Placeholder] {
  const seen = new Set<string>();
  return [
    (hidden, place) => {
      seen.add(`${place}\0${hidden}`);
      return SECRET_MASK;
    },
    (hidden, place) =>
      seen.has(`${place}\0${hidden}`) ? SECRET_MASK : CHANGED_SECRET_MASK,
  ];
}

/** Masks a release's content before it is shown to a user. */
export interface Mask {
  values(values: Json, placeholder?: Placeholder): Json;
  object(object: Json, placeholder?: Placeholder): Json;
  text(text: string, placeholder?: Placeholder): string;
  manifest(pieces: ManifestPiece[]): string;
}

const NO_MASK: Mask = {
  values: values => values,
  object: object => object,
  text: text => text,
  manifest: pieces => pieces.map(piece => piece.text).join(''),
};

class ReleaseMask implements Mask {
  constructor(private readonly secrets: Secrets) {}

  values(values: Json, placeholder: Placeholder = ALWAYS_THE_SAME): Json {
    return this.#mask(values, placeholder, true);
  }

  object(object: Json, placeholder: Placeholder = ALWAYS_THE_SAME): Json {
    return this.#mask(object, placeholder, false);
  }

  text(text: string, placeholder: Placeholder = ALWAYS_THE_SAME): string {
    return String(this.#mask(text, placeholder, true));
  }

  /** A document with nothing to hide keeps its exact text. The others are printed anew, without their comments. */
  manifest(pieces: ManifestPiece[]): string {
    return pieces.map(piece => this.#piece(piece)).join('');
  }

  #piece(piece: ManifestPiece): string {
    const source = sourceOf(piece);
    const head = source ? `---\n# Source: ${source}\n` : '---\n';
    if (piece.fault) {
      return `${head}# ${SECRET_MASK}, since it cannot be checked for secrets: ${piece.fault}\n`;
    }
    let hasHidden = false;
    const masked = piece.values.map(value =>
      this.object(value, () => {
        hasHidden = true;
        return SECRET_MASK;
      }),
    );
    // Comments and repeated keys are in the text, and not in the values.
    const body = piece.text.slice(source ? head.length : 0);
    const isClean =
      !hasHidden &&
      this.secrets.values.find(body).length === 0 &&
      !body.match(/#.*/g)?.some(comment => secretsInText(comment).length > 0);
    return isClean ? piece.text : head + masked.map(printYaml).join('---\n');
  }

  #mask(value: Json, placeholder: Placeholder, withParts: boolean): Json {
    const { values, parts } = this.secrets;
    const spansIn = (text: string, role: Role): Span[] => [
      ...values.find(text),
      ...(withParts ? parts.find(text) : []),
      ...(role === 'schema' || values.findsEverything
        ? []
        : secretsInText(text)),
    ];
    return mapScalars(value, {
      scalar(scalar, role, { path }) {
        const text = String(scalar);
        if (isHiddenWhole(scalar, role)) {
          return placeholder(text, path);
        }
        const spans =
          role === 'name' || typeof scalar === 'boolean'
            ? []
            : spansIn(text, role);
        return spans.length > 0
          ? hide(text, spans, (hidden, nth) =>
              placeholder(hidden, `${path}/${nth}`),
            )
          : scalar;
      },
      key(key, role) {
        // A password such as "password" or "postgres" must not cause the same word to be masked inside keys.
        const spans = (role === 'name' ? [] : values.find(key)).filter(
          span => !/^[a-z]{0,15}$/i.test(key.slice(...span)),
        );
        return hide(key, spans, hidden => placeholder(hidden, ''));
      },
    });
  }
}

export function maskFor(releases: OpenRelease[], reveal: boolean): Mask {
  return reveal ? NO_MASK : new ReleaseMask(findSecrets(releases));
}
