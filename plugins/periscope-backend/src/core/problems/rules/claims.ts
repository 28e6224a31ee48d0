import type {
  ProblemFinding,
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { Claim, conditionOf } from '../objects';
import { missingObject } from './missingObject';

const BINDING_SECONDS = 10;
/** A cloud's provisioner takes up to a minute, and its first attempt may fail. */
const PROVISIONING_SECONDS = 60;

export const claimRule: ProblemRule<Claim> = {
  id: 'claims',
  kinds: [KINDS.PersistentVolumeClaim],
  check(claim, cluster) {
    const {
      name,
      creationTimestamp: since,
      deletionTimestamp,
    } = claim.metadata;
    const { phase } = claim.status ?? {};
    if (phase === 'Lost') {
      return [
        {
          code: 'ClaimLost',
          summary: `The volume ${claim.spec?.volumeName} of the claim ${name} no longer exists.`,
          evidence: ['Its phase is Lost.'],
          fix: 'Restore the volume from a backup, or create the claim again.',
        },
      ];
    }
    const resize =
      conditionOf(claim, 'ControllerResizeError', 'True') ??
      conditionOf(claim, 'NodeResizeError', 'True');
    if (resize) {
      return [
        {
          code: 'ClaimResizeFailed',
          severity: 'warning',
          summary: `The claim ${name} cannot be resized.`,
          evidence: [resize.message],
          fix: 'Request a size that its storage allows.',
          since: resize.lastTransitionTime,
        },
      ];
    }
    const isWaiting =
      phase === 'Pending' &&
      !deletionTimestamp &&
      cluster.hasLasted(since, BINDING_SECONDS);
    return isWaiting
      ? pendingFindings(claim, cluster).map(finding => ({ since, ...finding }))
      : [];
  },
};

function pendingFindings(claim: Claim, cluster: RuleContext): ProblemFinding[] {
  const { name, annotations = {}, creationTimestamp } = claim.metadata;
  const {
    storageClassName: className,
    volumeName,
    accessModes = [],
    resources,
  } = claim.spec ?? {};
  const [event] = cluster.warningsOf(claim);
  const request = `It requests ${resources?.requests?.storage} as ${accessModes.join(' and ')}.`;
  if (volumeName || !className) {
    return [
      {
        code: 'NoVolumeForClaim',
        summary: volumeName
          ? `The claim ${name} names the volume ${volumeName}, which does not exist or does not fit.`
          : `The claim ${name} has no storage class, and no existing volume fits it.`,
        evidence: [request],
        event,
        fix: volumeName
          ? "Check the volume's name, size, class and access modes."
          : 'Create the claim again with a storageClassName, or ask your platform team to set a default class.',
      },
    ];
  }
  // The volume controller's event says the same to a user who may not list storage classes.
  const found = cluster.get(KINDS.StorageClass, className);
  const saysMissing = event?.message.includes(`"${className}" not found`);
  if (found === null || (found === undefined && saysMissing)) {
    return [
      {
        ...missingObject(
          cluster,
          KINDS.StorageClass,
          className,
          undefined,
          `for the claim ${name}`,
        ),
        evidence: [request],
        event,
        fix: 'Create the claim again with a storage class that the cluster has.',
        action: undefined,
      },
    ];
  }
  // This is set once provisioning begins. A claim that waits for its first consumer has none, and is no problem.
  const provisioner = annotations['volume.kubernetes.io/storage-provisioner'];
  const failure =
    event?.reason === 'ProvisioningFailed' && !saysMissing ? event : undefined;
  if (
    !(provisioner || failure) ||
    !cluster.hasLasted(creationTimestamp, PROVISIONING_SECONDS)
  ) {
    return [];
  }
  return [
    {
      code: 'ProvisioningFailed',
      summary: failure
        ? `No volume could be provisioned for the claim ${name}: ${failure.message}`
        : `The provisioner ${provisioner} has not made a volume for the claim ${name}.`,
      evidence: [request],
      event: failure,
      fix: `Ask your platform team to check the provisioner of the storage class ${className}.`,
    },
  ];
}
