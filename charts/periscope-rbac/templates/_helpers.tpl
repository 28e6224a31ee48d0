{{- define "periscope-rbac.labels" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
app.kubernetes.io/version: {{ .Chart.Version | quote }}
helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version }}
{{- end }}

{{/* The enabled tiers, lowest first, as JSON. Each has its own extra rules and those of the tiers below it. */}}
{{- define "periscope-rbac.tiers" -}}
{{- $roles := dict "read" "view" "triage" "periscope-triage" "write" "edit" "maintain" "periscope-maintain" "admin" "cluster-admin" }}
{{- $enabled := list }}
{{- $rules := list }}
{{- range $name := list "read" "triage" "write" "maintain" "admin" }}
{{- $tier := get $.Values.tiers $name }}
{{- $rules = concat $rules ($tier.extraRules | default list) }}
{{- if $tier.enabled }}
{{- $enabled = append $enabled (dict "name" $name "role" (get $roles $name) "namespaces" $tier.namespaces "extraRules" $rules) }}
{{- end }}
{{- end }}
{{- toJson $enabled }}
{{- end }}

{{/* The subjects that Periscope's credential authenticates as, as JSON. */}}
{{- define "periscope-rbac.bridge" -}}
{{- $subjects := list }}
{{- with .Values.bridge.group }}
{{- if has . (list "system:authenticated" "system:unauthenticated" "system:serviceaccounts") }}
{{- fail (printf "bridge.group may not be %s: every pod or user would have the credential's permissions" .) }}
{{- end }}
{{- $subjects = append $subjects (dict "apiGroup" "rbac.authorization.k8s.io" "kind" "Group" "name" .) }}
{{- end }}
{{- with .Values.bridge.serviceAccount }}
{{- if .name }}
{{- $subjects = append $subjects (dict "kind" "ServiceAccount" "name" .name "namespace" (.namespace | default $.Release.Namespace)) }}
{{- end }}
{{- end }}
{{- if not $subjects }}
{{- fail "Set bridge.group or bridge.serviceAccount.name: Periscope's credential must be one of them" }}
{{- end }}
{{- toJson $subjects }}
{{- end }}

{{- define "periscope-rbac.tierSubjects" -}}
[{"apiGroup": "rbac.authorization.k8s.io", "kind": "Group", "name": "periscope-tier:{{ . }}"}]
{{- end }}

{{/* The start of a ClusterRole, up to its labels. Takes the root and a name. */}}
{{- define "periscope-rbac.role" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ index . 1 }}
  labels: {{- include "periscope-rbac.labels" (first .) | nindent 4 }}
{{- end }}

{{/* Binds a ClusterRole in each of some namespaces or, with none, across the cluster. */}}
{{- define "periscope-rbac.binding" }}
{{- range $namespace := .namespaces | default (list "") }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ if $namespace }}RoleBinding{{ else }}ClusterRoleBinding{{ end }}
metadata:
  name: {{ quote $.name }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels: {{- include "periscope-rbac.labels" $.root | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ $.role | default $.name | quote }}
subjects: {{- $.subjects | fromJsonArray | toYaml | nindent 2 }}
{{- end }}
{{- end }}

{{/* A ClusterRole with the rules of a built-in one, whatever CRDs add to it, and the start of the tier's own. */}}
{{- define "periscope-rbac.extendedRole" }}
{{- include "periscope-rbac.role" (list .root (print "periscope-" .tier)) }}
aggregationRule:
  clusterRoleSelectors:
    - matchLabels:
        rbac.authorization.k8s.io/aggregate-to-{{ .base }}: 'true'
    - matchLabels:
        periscope.io/aggregate-to-{{ .tier }}: 'true'
{{- include "periscope-rbac.role" (list .root (print "periscope-" .tier "-rules")) }}
    periscope.io/aggregate-to-{{ .tier }}: 'true'
{{- end }}

{{/* "true" if triage may restart. The permission is never rendered without the policy that limits it. */}}
{{- define "periscope-rbac.restarts" -}}
{{- if and .Values.tiers.triage.restart (semverCompare ">=1.30.0-0" .Capabilities.KubeVersion.Version) }}true{{ end }}
{{- end }}

{{/* The namespaces in which tiers below admin may change nothing, as JSON. An upgrade that reuses older values has no "protection". */}}
{{- define "periscope-rbac.protectedNamespaces" -}}
{{- $protection := .Values.protection | default dict }}
{{- $all := list }}
{{- if dig "enabled" true $protection }}
{{- $own := list .Release.Namespace (.Values.bridge.serviceAccount.namespace | default .Release.Namespace) "periscope" "kube-system" }}
{{- $all = concat $own ($protection.namespaces | default list) | uniq | sortAlpha }}
{{- end }}
{{- toJson $all }}
{{- end }}
