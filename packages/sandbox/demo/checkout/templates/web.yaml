apiVersion: apps/v1
kind: Deployment
metadata:
  name: checkout
  labels: {{- include "checkout.releaseLabels" (list . "web") | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "checkout.labels" "web" | nindent 6 }}
  template:
    metadata:
      labels: {{- include "checkout.labels" "web" | nindent 8 }}
    spec:
      containers:
        - name: web
          image: {{ .Values.images.web }}
          ports:
            - { name: http, containerPort: 80 }
          env:
            - { name: CURRENCY, value: {{ quote .Values.currency }} }
          envFrom:
            - secretRef: { name: checkout }
          resources:
            requests: { cpu: 50m, memory: 64Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: checkout
  labels: {{- include "checkout.releaseLabels" (list . "web") | nindent 4 }}
spec:
  selector: {{- include "checkout.labels" "web" | nindent 4 }}
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: v1
kind: Secret
metadata:
  name: checkout
  labels: {{- include "checkout.releaseLabels" (list . "web") | nindent 4 }}
data:
  DATABASE_PASSWORD: {{ .Values.database.password | b64enc }}
