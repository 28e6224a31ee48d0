apiVersion: v1
kind: Pod
metadata:
  name: checkout-smoke-test
  labels: {{- include "checkout.releaseLabels" (list . "test") | nindent 4 }}
  annotations:
    helm.sh/hook: test
spec:
  restartPolicy: Never
  containers:
    - name: test
      image: {{ .Values.images.report }}
      command: [echo, checkout answers]
      env:
        - { name: DATABASE_PASSWORD, value: {{ quote .Values.database.password }} }
