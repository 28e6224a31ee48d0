import {
  DEFAULT_SCALAR_STYLE_RULES,
  defineScalarTag,
  dump,
  FAILSAFE_SCHEMA,
  NOT_RESOLVED,
  SCALAR_STYLE,
  ScalarStyleRule,
} from 'js-yaml';
import { Json } from './json';
import { resolvePlain } from './scalars';

/** One tag covers every non-string scalar, because the printer only needs to know which values can go unquoted. */
const KUBECTL_SCHEMA = FAILSAFE_SCHEMA.withTags(
  defineScalarTag('tag:periscope.io,2026:plain', {
    implicit: true,
    resolve(text) {
      const value = resolvePlain(text);
      return typeof value === 'string' ? NOT_RESOLVED : value;
    },
    identify: value =>
      value === null || ['boolean', 'number', 'bigint'].includes(typeof value),
    represent: String,
  }),
);

/**
 * Text that YAML 1.2 could print bare or as a block, but that kubectl would then read differently, or other tools as
 * a date or a time: a merge key, a document marker, a tab at a line's start, and what it takes for a line break.
 */
const NEEDS_QUOTES =
  /^(<<$|=$|---|\.\.\.|\d{4}-\d|[-+]?\d+:\d)|(^|\n) *\t|[\u0085\u2028\u2029\uFEFF]/;

const quoteForKubectl: ScalarStyleRule = layout => {
  if (
    layout.node.tag.endsWith(':str') &&
    NEEDS_QUOTES.test(layout.node.value)
  ) {
    layout.style = SCALAR_STYLE.DOUBLE_QUOTED;
  }
};

/** Prints a value as YAML that both kubectl and `readManifest` read back unchanged. */
export function printYaml(value: Json): string {
  return dump(value, {
    schema: KUBECTL_SCHEMA,
    lineWidth: -1,
    noRefs: true,
    // Leaves out keys whose value is undefined, as JSON does.
    skipInvalid: true,
    seqNoIndent: true,
    quoteStyle: 'double',
    scalarStyleRules: [
      quoteForKubectl,
      ...Object.values(DEFAULT_SCALAR_STYLE_RULES),
    ],
  });
}
