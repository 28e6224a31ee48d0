import { PeriscopePermission, PERMISSION_NAMES } from './permissions';
import { AccessDecision, ActiveGrant } from './wire/access';

/**
 * The names of Periscope's Backstage permissions.
 *
 * @deprecated Use `PERMISSION_NAMES`.
 */
export const POWERS = PERMISSION_NAMES;

/**
 * The name of one of Periscope's Backstage permissions.
 *
 * @deprecated Use `PeriscopePermission`.
 */
export type Power = PeriscopePermission;

/**
 * Whether the user may do something, and if not, why.
 *
 * @deprecated Use `AccessDecision`.
 */
export type Permission = AccessDecision;

/**
 * A tier that a user holds temporarily on one cluster.
 *
 * @deprecated Use `ActiveGrant`.
 */
export interface Loan extends ActiveGrant {}
