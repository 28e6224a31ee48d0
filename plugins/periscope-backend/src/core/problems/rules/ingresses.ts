import type {
  ProblemFinding,
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { Ingress, Service } from '../objects';
import { missingObject } from './missingObject';

/** The objects that an Ingress names are often applied a moment after it. */
const NEW_SECONDS = 10;
/** cert-manager needs minutes for an ACME order. */
const ISSUANCE_SECONDS = 300;

interface Backend {
  name: string;
  port?: { name?: string; number?: number };
}

export function ingressBackends({ spec }: Ingress): Backend[] {
  const paths = (spec?.rules ?? []).flatMap(({ http }) => http?.paths ?? []);
  return [spec?.defaultBackend, ...paths.map(({ backend }) => backend)].flatMap(
    backend =>
      // For AWS's controller, this port means that the name is that of an annotation.
      backend?.service && backend.service.port?.name !== 'use-annotation'
        ? backend.service
        : [],
  );
}

export const ingressRule: ProblemRule<Ingress> = {
  id: 'ingresses',
  kinds: [KINDS.Ingress],
  check: (ingress, cluster) =>
    cluster.hasLasted(ingress.metadata.creationTimestamp, NEW_SECONDS)
      ? [
          ...classFindings(ingress, cluster),
          ...ingressBackends(ingress).flatMap(backend =>
            backendFindings(ingress, backend, cluster),
          ),
          ...certificateFindings(ingress, cluster),
        ]
      : [],
};

function classFindings(
  { metadata, spec, status }: Ingress,
  cluster: RuleContext,
): ProblemFinding[] {
  // An address shows that a controller serves it, whatever its class.
  if (
    status?.loadBalancer?.ingress?.length ||
    metadata.annotations?.['kubernetes.io/ingress.class']
  ) {
    return [];
  }
  const classes = cluster
    .list(KINDS.IngressClass)
    ?.map(one => one.metadata.name);
  const name = spec?.ingressClassName;
  if (!classes || (name ? classes.includes(name) : classes.length === 0)) {
    return [];
  }
  const evidence = [
    `The Ingress has no address. The cluster's classes are: ${classes.join(', ') || 'none'}.`,
  ];
  const fix = 'Set ingressClassName to a class that the cluster has.';
  return [
    name
      ? {
          ...missingObject(
            cluster,
            KINDS.IngressClass,
            name,
            undefined,
            `for a controller to serve the Ingress ${metadata.name}`,
          ),
          evidence,
          fix,
        }
      : {
          code: 'IngressWithoutClass',
          severity: 'warning',
          summary: `The Ingress ${metadata.name} names no class, so no controller may be serving it.`,
          evidence,
          fix,
          action: 'edit',
        },
  ];
}

function backendFindings(
  { metadata }: Ingress,
  { name, port }: Backend,
  cluster: RuleContext,
): ProblemFinding[] {
  const service = cluster.get<Service>(KINDS.Service, name, metadata.namespace);
  if (!service) {
    return service === null
      ? [
          {
            ...missingObject(
              cluster,
              KINDS.Service,
              name,
              metadata.namespace,
              `as a backend of the Ingress ${metadata.name}`,
            ),
            evidence: [`The Ingress sends requests to ${name}.`],
          },
        ]
      : [];
  }
  const ports = service.spec?.ports ?? [];
  if (
    service.spec?.type === 'ExternalName' ||
    ports.some(one =>
      port?.name ? one.name === port.name : one.port === port?.number,
    )
  ) {
    return [
      {
        code: 'IngressBackendDown',
        detail: name,
        summary: `The backend ${name} has no ready endpoints.`,
        dependsOn: [service],
        isSymptom: true,
      },
    ];
  }
  return [
    {
      code: 'IngressPortMismatch',
      detail: name,
      summary: `The Ingress ${metadata.name} sends requests to port ${port?.name ?? port?.number} of the Service ${name}, which has no such port.`,
      evidence: [
        `The Service's ports are: ${ports.map(one => (one.name ? `${one.port} (${one.name})` : one.port)).join(', ') || 'none'}.`,
      ],
      fix: "Use the Service's own port, not its targetPort.",
      action: 'edit',
    },
  ];
}

function certificateFindings(
  { metadata, spec }: Ingress,
  cluster: RuleContext,
): ProblemFinding[] {
  const isIssued = Object.keys(metadata.annotations ?? {}).some(key =>
    /^cert-manager\.io\/|tls-acme$/.test(key),
  );
  return (spec?.tls ?? []).flatMap(({ secretName, hosts = [] }) => {
    if (
      !secretName ||
      cluster.get(KINDS.Secret, secretName, metadata.namespace) !== null
    ) {
      return [];
    }
    const missing = missingObject(
      cluster,
      KINDS.Secret,
      secretName,
      metadata.namespace,
      `as the TLS certificate of the Ingress ${metadata.name}`,
    );
    return {
      ...missing,
      evidence: [
        `Clients of ${hosts.join(', ') || 'its hosts'} get the controller's default certificate, or none.`,
      ],
      isSymptom:
        missing.isSymptom ||
        (isIssued &&
          !cluster.hasLasted(metadata.creationTimestamp, ISSUANCE_SECONDS)),
    };
  });
}
