{{ include "periscope-rbac.extendedRole" (dict "root" . "tier" "triage" "base" "view") }}
# No "patch" on workloads: RBAC cannot tell a restart from any other edit.
rules:
  - apiGroups: ['']
    resources: [pods/exec, pods/portforward]
    verbs: [get, create]
  - apiGroups: ['']
    resources: [pods/eviction]
    verbs: [create]
  - apiGroups: ['']
    resources: [pods]
    verbs: [delete]
  - apiGroups: [apps]
    resources: [deployments/scale, statefulsets/scale, replicasets/scale]
    verbs: [patch, update]
