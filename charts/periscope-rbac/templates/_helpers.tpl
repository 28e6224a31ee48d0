{{- define "periscope-rbac.labels" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
app.kubernetes.io/version: {{ .Chart.Version | quote }}
{{- end }}

{{/* The ClusterRole that each tier is bound to. */}}
{{- define "periscope-rbac.tierRoles" -}}
read: view
triage: periscope-triage
write: edit
maintain: periscope-maintain
admin: cluster-admin
{{- end }}

{{/* A ClusterRole with the rules of a built-in one, whatever CRDs add to it, and the tier's own. */}}
{{- define "periscope-rbac.extendedRole" -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: periscope-{{ .tier }}
  labels: {{- include "periscope-rbac.labels" .root | nindent 4 }}
aggregationRule:
  clusterRoleSelectors:
    - matchLabels:
        rbac.authorization.k8s.io/aggregate-to-{{ .base }}: 'true'
    - matchLabels:
        periscope.io/aggregate-to-{{ .tier }}: 'true'
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: periscope-{{ .tier }}-rules
  labels: {{- include "periscope-rbac.labels" .root | nindent 4 }}
    periscope.io/aggregate-to-{{ .tier }}: 'true'
{{- end }}
