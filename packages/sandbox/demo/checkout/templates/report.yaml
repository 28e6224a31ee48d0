apiVersion: batch/v1
kind: CronJob
metadata:
  name: checkout-report
  labels: {{- include "checkout.releaseLabels" (list . "report") | nindent 4 }}
spec:
  schedule: '0 * * * *'
  successfulJobsHistoryLimit: 1
  jobTemplate:
    metadata:
      labels: {{- include "checkout.labels" "report" | nindent 8 }}
    spec:
      template:
        metadata:
          labels: {{- include "checkout.labels" "report" | nindent 12 }}
        spec:
          restartPolicy: Never
          containers:
            - name: report
              image: {{ .Values.images.report }}
              command: [echo, report written]
