apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: checkout-cache
  labels: {{- include "checkout.releaseLabels" (list . "cache") | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "checkout.labels" "cache" | nindent 6 }}
  template:
    metadata:
      labels: {{- include "checkout.labels" "cache" | nindent 8 }}
    spec:
      containers:
        - name: cache
          image: {{ .Values.images.cache }}
