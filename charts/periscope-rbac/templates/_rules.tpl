{{/* What triage has beyond "view". */}}
{{- define "periscope-rbac.triageRules" -}}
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
{{- if include "periscope-rbac.restarts" . }}
{{- /* No request has the verb "restart". It marks this role's holders for the admission policy, however they are bound. */}}
- apiGroups: [apps]
  resources: [deployments, statefulsets, daemonsets]
  verbs: [patch, restart]
{{- end }}
{{- end }}

{{/* What maintain has beyond "admin". All of it is cluster-scoped. */}}
{{- define "periscope-rbac.maintainRules" -}}
- apiGroups: ['']
  resources: [nodes, namespaces, persistentvolumes]
  verbs: [get, list, watch]
- apiGroups: [storage.k8s.io]
  resources: [storageclasses]
  verbs: [get, list, watch]
- apiGroups: [scheduling.k8s.io]
  resources: [priorityclasses]
  verbs: [get, list, watch]
- apiGroups: [apiextensions.k8s.io]
  resources: [customresourcedefinitions]
  verbs: [get, list, watch]
- apiGroups: [rbac.authorization.k8s.io]
  resources: [clusterroles, clusterrolebindings]
  verbs: [get, list, watch]
{{- end }}

{{/* What the connection check reads: this chart's own objects. */}}
{{- define "periscope-rbac.diagnosisRules" -}}
- apiGroups: [rbac.authorization.k8s.io]
  resources: [clusterroles]
  resourceNames:
    - periscope-diagnosis
    - periscope-impersonator
    - periscope-triage
    - periscope-triage-rules
    - periscope-maintain
    - periscope-maintain-rules
  verbs: [get]
- apiGroups: [admissionregistration.k8s.io]
  resources: [validatingadmissionpolicies, validatingadmissionpolicybindings]
  resourceNames: [periscope-triage, periscope-protected]
  verbs: [get]
{{- /* The API server's metrics say which feature gates are on. */}}
- nonResourceURLs: [/metrics]
  verbs: [get]
{{- end }}

{{- define "periscope-rbac.helmReaderRules" -}}
- apiGroups: ['']
  resources: [secrets]
  verbs: [list]
{{- end }}
