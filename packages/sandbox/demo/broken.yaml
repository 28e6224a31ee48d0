# Services that are broken on purpose, each in its own way. The last word of an image's name tells the simulated node what to do.
apiVersion: v1
kind: Namespace
metadata: { name: market }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: payments
  namespace: market
  labels: { backstage.io/kubernetes-id: payments }
spec:
  selector: { matchLabels: { app: payments } }
  template:
    metadata:
      labels: { app: payments, backstage.io/kubernetes-id: payments }
    spec:
      containers:
        - name: payments
          image: market/payments-unready:3.1
          ports: [{ name: http, containerPort: 8080 }]
          readinessProbe:
            httpGet: { path: /ready, port: http }
---
apiVersion: v1
kind: Service
metadata:
  name: payments
  namespace: market
  labels: { backstage.io/kubernetes-id: payments }
spec:
  selector: { app: payments }
  ports: [{ port: 80, targetPort: http }]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: search
  namespace: market
  labels: { backstage.io/kubernetes-id: search }
spec:
  selector: { matchLabels: { app: search } }
  template:
    metadata:
      labels: { app: search, backstage.io/kubernetes-id: search }
    spec:
      containers:
        - name: search
          image: market/search-idle:2.0
          ports: [{ name: http, containerPort: 8080 }]
---
apiVersion: v1
kind: Service
metadata:
  name: search
  namespace: market
  labels: { backstage.io/kubernetes-id: search }
spec:
  selector: { app: serach }
  ports: [{ port: 80, targetPort: http }]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: indexer
  namespace: market
  labels: { backstage.io/kubernetes-id: search }
spec:
  selector: { matchLabels: { app: indexer } }
  template:
    metadata:
      labels: { app: indexer, backstage.io/kubernetes-id: search }
    spec:
      containers:
        - name: indexer
          image: market/indexer-missing:2.0
          ports: [{ name: http, containerPort: 8080 }]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: archive
  namespace: market
  labels: { backstage.io/kubernetes-id: archive }
spec:
  selector: { matchLabels: { app: archive } }
  template:
    metadata:
      labels: { app: archive, backstage.io/kubernetes-id: archive }
    spec:
      containers:
        - name: archive
          image: market/archive-idle:1.2
          ports: [{ name: http, containerPort: 8080 }]
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: archive }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: archive
  namespace: market
  labels: { backstage.io/kubernetes-id: archive }
spec:
  storageClassName: fast-ssd
  accessModes: [ReadWriteOnce]
  resources: { requests: { storage: 10Gi } }
