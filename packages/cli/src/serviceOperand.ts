const ENTITY_REF = /^(?:([\w-]+):)?(?:(\w[\w.-]*)\/)?(\w[\w.-]*)$/;

/** The parts of the one service that a command's operands name, such as checkout or component:default/checkout. */
export function serviceOperand(
  operands: string[],
): { kind: string; namespace: string; name: string } | undefined {
  const [, kind = 'component', namespace = 'default', name] =
    operands[0]?.match(ENTITY_REF) ?? [];
  return name && operands.length === 1 ? { kind, namespace, name } : undefined;
}
