{{- if .Values.nodeLogs.enabled }}
{{- $name := print .Release.Name "-node-logs" | quote }}
apiVersion: v1
kind: ServiceAccount
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
  namespace: {{ quote .Release.Namespace }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
rules:
  - apiGroups: [authentication.k8s.io]
    resources: [tokenreviews]
    verbs: [create]
  - apiGroups: [authorization.k8s.io]
    resources: [subjectaccessreviews]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ $name }}
subjects:
  - kind: ServiceAccount
    name: {{ $name }}
    namespace: {{ quote .Release.Namespace }}
---
# Lets the agent find the readers, and create a token that only one node's reader accepts.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
  namespace: {{ quote .Release.Namespace }}
rules:
  - apiGroups: ['']
    resources: [pods]
    verbs: [list]
  - apiGroups: ['']
    resources: [serviceaccounts/token]
    resourceNames: [{{ quote .Release.Name }}]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
  namespace: {{ quote .Release.Namespace }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ $name }}
subjects:
  - kind: ServiceAccount
    name: {{ quote .Release.Name }}
    namespace: {{ quote .Release.Namespace }}
{{- end }}
