const DECIMAL: Record<string, number> = {
  n: -9,
  u: -6,
  m: -3,
  k: 3,
  M: 6,
  G: 9,
  T: 12,
  P: 15,
  E: 18,
};

/** Parses a Kubernetes quantity such as `500m` or `1Gi` exactly, in billionths. Undefined if the text is not a quantity. */
export function parseQuantity(text: string): bigint | undefined {
  const match = text
    .trim()
    .match(
      /^\+?(-?)(\d{0,30})(?:\.(\d{0,30}))?(?:([KMGTPE])i|[eE]([-+]?\d{1,2})|([numkMGTPE]))?$/,
    );
  const [, sign, whole, fraction = '', binary, exponent, decimal] = match ?? [];
  if (!whole && !fraction) {
    return undefined;
  }
  const ten = BigInt(10);
  const digits =
    BigInt(sign + whole + fraction) *
    BigInt(1024 ** (binary ? 'KMGTPE'.indexOf(binary) + 1 : 0));
  const scale = 9 - fraction.length + Number(exponent ?? DECIMAL[decimal] ?? 0);
  return scale >= 0
    ? digits * ten ** BigInt(scale)
    : digits / ten ** BigInt(-scale);
}
