{{- define "checkout.labels" -}}
backstage.io/kubernetes-id: checkout
app.kubernetes.io/name: checkout
app.kubernetes.io/component: {{ . }}
{{- end }}

{{- define "checkout.releaseLabels" -}}
{{ include "checkout.labels" (index . 1) }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion }}
helm.sh/chart: checkout-{{ (first .).Chart.Version }}
{{- end }}
