{{- range $tier, $role := include "periscope-rbac.tierRoles" . | fromYaml }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: periscope-tier-{{ $tier }}
  labels: {{- include "periscope-rbac.labels" $ | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ $role }}
subjects:
  - apiGroup: rbac.authorization.k8s.io
    kind: Group
    name: periscope-tier:{{ $tier }}
{{- end }}
