{{- define "checkout.labels" -}}
backstage.io/kubernetes-id: checkout
app.kubernetes.io/name: checkout
app.kubernetes.io/component: {{ . }}
{{- end }}
