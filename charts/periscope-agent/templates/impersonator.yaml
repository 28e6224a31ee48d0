{{- if and .Values.rbac.impersonate (ne .Values.mode "shared") }}
{{- $name := print .Release.Name "-impersonator" }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ quote $name }}
  labels: {{- include "periscope-agent.labels" (list . "tunnel") | nindent 4 }}
rules:
  # RBAC cannot limit user names by prefix. The agent passes only "user:<namespace>/<name>".
  - apiGroups: ['']
    resources: [users]
    verbs: [impersonate]
  - apiGroups: ['']
    resources: [groups]
    verbs: [impersonate]
    resourceNames: {{ include "periscope-agent.groups" . }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ quote $name }}
  labels: {{- include "periscope-agent.labels" (list . "tunnel") | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ quote $name }}
subjects:
  - kind: ServiceAccount
    name: {{ quote .Release.Name }}
    namespace: {{ quote .Release.Namespace }}
{{- end }}
