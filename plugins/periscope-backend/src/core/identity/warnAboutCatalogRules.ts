import {
  LoggerService,
  RootConfigService,
} from '@backstage/backend-plugin-api';

/** Tiers come from Users and Groups, so a user who can register such an entity can choose their own tier. */
export function warnAboutCatalogRules(
  config: RootConfigService,
  logger: LoggerService,
): void {
  const rules = config.getOptionalConfigArray('catalog.rules') ?? [];
  rules.forEach((rule, index) => {
    const allowed = rule.get<Array<string | { kind?: string }>>('allow');
    const kinds = allowed
      .map(entry => (typeof entry === 'string' ? entry : entry.kind))
      .filter(kind => /^(user|group)$/i.test(kind ?? ''));
    const fromAnywhere =
      rule
        .getOptionalConfigArray('locations')
        ?.some(where => !where.has('exact') && !where.has('pattern')) ?? true;

    if (kinds.length > 0 && fromAnywhere) {
      logger.warn(
        `catalog.rules[${index}] lets any location bring ${kinds.join(' and ')} entities, so any user who can ` +
          "register an entity can give themselves a tier. Allow these kinds only in the rules of your directory's locations.",
      );
    }
  });
}
