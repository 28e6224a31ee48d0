{{/* Takes the root and a component's name. */}}
{{- define "periscope-agent.selector" -}}
app.kubernetes.io/name: {{ (first .).Chart.Name }}
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{/* Takes the root and a component's name. */}}
{{- define "periscope-agent.labels" -}}
{{- $root := first . -}}
{{ include "periscope-agent.selector" . }}
app.kubernetes.io/managed-by: {{ $root.Release.Service }}
app.kubernetes.io/version: {{ $root.Chart.AppVersion | quote }}
helm.sh/chart: {{ $root.Chart.Name }}-{{ $root.Chart.Version }}
{{- end }}

{{/* The metadata of one of the tunnel's objects, in the release's namespace. */}}
{{- define "periscope-agent.metadata" -}}
name: {{ .Release.Name | quote }}
namespace: {{ .Release.Namespace | quote }}
labels: {{- include "periscope-agent.labels" (list . "tunnel") | nindent 2 }}
{{- end }}

{{/* The Kubernetes groups that the portal may use, as JSON. */}}
{{- define "periscope-agent.groups" -}}
{{- $groups := list }}
{{- range .Values.groups }}
{{- $group := print $.Values.groupPrefix (lower . | trimPrefix "group:" | trimPrefix "default/") }}
{{- if regexMatch "(?i)^(system:|periscope-tier:|periscope-bridge$)" $group }}
{{- fail (printf "groupPrefix and groups give %s, which is reserved" $group) }}
{{- end }}
{{- $groups = append $groups $group }}
{{- end }}
{{- if eq .Values.mode "tier" }}
{{- range .Values.tiers }}
{{- $groups = append $groups (print "periscope-tier:" .) }}
{{- end }}
{{- end }}
{{- /* An empty resourceNames would mean every group, system:masters included. */}}
{{- if not $groups }}
{{- fail "There is no group to impersonate. List some under groups or, in tier mode, under tiers" }}
{{- end }}
{{- $groups | uniq | sortAlpha | toJson }}
{{- end }}

{{/* The metadata of one of the node log readers' objects, without a namespace. */}}
{{- define "periscope-agent.nodeLogsMetadata" -}}
name: {{ print .Release.Name "-node-logs" | quote }}
labels: {{- include "periscope-agent.labels" (list . "node-logs") | nindent 2 }}
{{- end }}

{{- define "periscope-agent.nodeLogsSecret" -}}
{{ .Values.nodeLogs.tlsSecret | default (print .Release.Name "-node-logs") | quote }}
{{- end }}

{{/* The pods' user ID, or nothing if the cluster chooses it. An upgrade that reuses older values has no "runAsUser". */}}
{{- define "periscope-agent.user" -}}
{{- $user := .Values.runAsUser | default 1000 }}
{{- if ne (toString $user) "auto" }}{{ int64 $user }}{{ end }}
{{- end }}
