apiVersion: apps/v1
kind: Deployment
metadata:
  name: checkout-worker
  labels: {{- include "checkout.releaseLabels" (list . "worker") | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "checkout.labels" "worker" | nindent 6 }}
  template:
    metadata:
      labels: {{- include "checkout.labels" "worker" | nindent 8 }}
    spec:
      containers:
        - name: worker
          image: {{ .Values.images.worker }}
          command: [sh, -c, 'echo "fatal: the setting QUEUE_URL is missing" >&2; exit 1']
