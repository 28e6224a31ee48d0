/** The resources of Kubernetes' own API groups, with those that exist only in RBAC rules, such as `users`. */
const BY_GROUP: Record<string, string> = {
  '': `bindings componentstatuses configmaps endpoints events groups limitranges namespaces nodes persistentvolumeclaims
    persistentvolumes pods podtemplates replicationcontrollers resourcequotas secrets serviceaccounts services users`,
  'admissionregistration.k8s.io': `mutatingadmissionpolicies mutatingadmissionpolicybindings mutatingwebhookconfigurations
    validatingadmissionpolicies validatingadmissionpolicybindings validatingwebhookconfigurations`,
  'apiextensions.k8s.io': 'customresourcedefinitions',
  'apiregistration.k8s.io': 'apiservices',
  apps: 'controllerrevisions daemonsets deployments replicasets statefulsets',
  'authentication.k8s.io':
    'groups nodes selfsubjectreviews serviceaccounts tokenreviews uids userextras users',
  'authorization.k8s.io':
    'localsubjectaccessreviews selfsubjectaccessreviews selfsubjectrulesreviews subjectaccessreviews',
  autoscaling: 'horizontalpodautoscalers',
  batch: 'cronjobs jobs',
  'certificates.k8s.io':
    'certificatesigningrequests clustertrustbundles podcertificaterequests signers',
  'coordination.k8s.io': 'leasecandidates leases',
  'discovery.k8s.io': 'endpointslices',
  'events.k8s.io': 'events',
  'flowcontrol.apiserver.k8s.io': 'flowschemas prioritylevelconfigurations',
  'metrics.k8s.io': 'nodes pods',
  'networking.k8s.io':
    'ingressclasses ingresses ipaddresses networkpolicies servicecidrs',
  'node.k8s.io': 'runtimeclasses',
  policy: 'poddisruptionbudgets',
  'rbac.authorization.k8s.io':
    'clusterrolebindings clusterroles rolebindings roles',
  'resource.k8s.io':
    'deviceclasses devicetaintrules resourceclaims resourceclaimtemplates resourceslices',
  'scheduling.k8s.io': 'priorityclasses',
  'storage.k8s.io':
    'csidrivers csinodes csistoragecapacities storageclasses volumeattachments volumeattributesclasses',
};

/**
 * Maps each resource to the API groups that have it, with the usual group first. Covers Kubernetes' built-in resources
 * and those in `served`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function apiGroupsByResource(
  served: Record<string, string[]> = {},
): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  const add = (resource: string, more: string[]): void => {
    groups.set(resource, [
      ...new Set([...(groups.get(resource) ?? []), ...more]),
    ]);
  };
  for (const [group, resources] of Object.entries(BY_GROUP)) {
    resources.split(/\s+/).forEach(resource => add(resource, [group]));
  }
  Object.entries(served).forEach(([resource, more]) => add(resource, more));
  return groups;
}
