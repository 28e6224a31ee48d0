import {
  Json,
  mapAt,
  mapsAt,
  textAt,
  textsAt,
  Tier,
} from '@periscope/plugin-periscope-common';
import { statusOf } from '../../util/HttpError';
import { ImpersonationError } from '../clusterError';
import { ClusterSession } from '../ClusterSession';
import { Finding, OK } from './Finding';

/** The version of charts/periscope-rbac that this backend was written for. A test checks that they match. */
export const RBAC_CHART_VERSION = '0.3.0';

const ROLES = '/apis/rbac.authorization.k8s.io/v1/clusterroles';
const POLICIES = '/apis/admissionregistration.k8s.io/v1';
const SHIPPED_ROLES = [
  'diagnosis',
  'impersonator',
  'triage',
  'triage-rules',
  'maintain',
  'maintain-rules',
];

/** What the periscope-rbac chart installed on a cluster. The chart lets the connection check read its objects by name. */
export class InstalledChart {
  static async read(session: ClusterSession): Promise<InstalledChart> {
    const get = (path: string): Promise<Json | undefined> =>
      session.probe<Json>(path).catch(error => {
        if (
          error instanceof ImpersonationError ||
          ![403, 404].includes(statusOf(error))
        ) {
          throw error;
        }
        return undefined;
      });
    const policyNamed = (name: string): Promise<Array<Json | undefined>> =>
      Promise.all(
        [
          'validatingadmissionpolicies',
          'validatingadmissionpolicybindings',
        ].map(resource => get(`${POLICIES}/${resource}/${name}`)),
      );
    const [roles, restarts, protection] = await Promise.all([
      Promise.all(SHIPPED_ROLES.map(name => get(`${ROLES}/periscope-${name}`))),
      policyNamed('periscope-triage'),
      policyNamed('periscope-protected'),
    ]);
    const [selector] = protection.every(Boolean)
      ? mapsAt(
          protection[1],
          'spec',
          'matchResources',
          'namespaceSelector',
          'matchExpressions',
        )
      : [];
    return new InstalledChart(
      roles,
      restarts.every(Boolean),
      textsAt(selector, 'values'),
    );
  }

  private constructor(
    private readonly roles: Array<Json | undefined>,
    private readonly hasRestartPolicy: boolean,
    /** Where the admission policy keeps tiers below `admin` from changing anything. */
    readonly protectedNamespaces: string[],
  ) {}

  /** One namespace where the chart binds a tier, or the shared credential, if it does not do so everywhere. */
  namespaceOf(holder: Tier | 'shared'): string | undefined {
    return textAt(
      this.roles[0],
      'metadata',
      'annotations',
      `periscope.io/${holder}-namespace`,
    );
  }

  /** All the namespaces where the chart binds a tier. */
  namespacesOf(tier: Tier): string[] {
    const listed = textAt(
      this.roles[0],
      'metadata',
      'annotations',
      `periscope.io/${tier}-namespaces`,
    );
    return listed?.split(',') ?? [];
  }

  check(): Finding {
    const fix = `Run helm upgrade --install with the periscope-rbac chart ${RBAC_CHART_VERSION} on this cluster, in the mode that app-config has.`;
    if (!this.roles[0]) {
      return {
        status: 'warning',
        message: `The periscope-rbac chart is older than ${RBAC_CHART_VERSION}, or is not installed for this mode and credential.`,
        fix,
      };
    }
    const { rules } = mapAt(this.roles[SHIPPED_ROLES.indexOf('triage-rules')]);
    const mayRestart =
      Array.isArray(rules) &&
      rules.some(rule => String(mapAt(rule).verbs).includes('restart'));
    if (mayRestart && !this.hasRestartPolicy) {
      return {
        status: 'failed',
        message:
          'The admission policy periscope-triage, or its binding, is missing, so the triage tier can edit any workload.',
        fix,
      };
    }
    const stale = this.roles
      .filter(role => role !== undefined)
      .map(role => [
        textAt(role, 'metadata', 'name'),
        textAt(role, 'metadata', 'labels', 'app.kubernetes.io/version') ?? '0',
      ])
      .filter(
        ([, version = '']) =>
          version.localeCompare(RBAC_CHART_VERSION, 'en', { numeric: true }) <
          0,
      );
    return stale.length === 0
      ? OK
      : {
          status: 'warning',
          message: `Out of date: ${stale.map(role => role.join(' ')).join(', ')}.`,
          fix,
        };
  }
}
