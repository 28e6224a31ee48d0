{{- $account := .Values.bridge.serviceAccount }}
{{- $accountNamespace := $account.namespace | default .Release.Namespace }}
{{- if not (or .Values.bridge.group $account.name) }}
{{- fail "Set bridge.group or bridge.serviceAccount.name: Periscope's credential must be one of them" }}
{{- end }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: periscope-impersonator
  labels: {{- include "periscope-rbac.labels" . | nindent 4 }}
rules:
  # RBAC cannot limit user names by prefix, so any user is allowed here. Periscope sends only "user:…" names.
  - apiGroups: ['']
    resources: [users]
    verbs: [impersonate]
  - apiGroups: ['']
    resources: [groups]
    verbs: [impersonate]
    resourceNames:
      {{- range $tier, $role := include "periscope-rbac.tierRoles" . | fromYaml }}
      - periscope-tier:{{ $tier }}
      {{- end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: periscope-impersonator
  labels: {{- include "periscope-rbac.labels" . | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: periscope-impersonator
subjects:
  {{- with .Values.bridge.group }}
  - apiGroup: rbac.authorization.k8s.io
    kind: Group
    name: {{ quote . }}
  {{- end }}
  {{- with $account.name }}
  - kind: ServiceAccount
    name: {{ quote . }}
    namespace: {{ quote $accountNamespace }}
  {{- end }}
{{- if and $account.name $account.create }}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ quote $account.name }}
  namespace: {{ quote $accountNamespace }}
  labels: {{- include "periscope-rbac.labels" . | nindent 4 }}
{{- end }}
