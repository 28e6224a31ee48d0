apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: checkout
  description: Takes payment for a basket. Its worker is broken on purpose.
  annotations:
    backstage.io/kubernetes-id: checkout
    backstage.io/kubernetes-namespace: shop
spec: { type: service, lifecycle: production, owner: shop-team }
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: wishlist
  description: Annotated for Kubernetes, but not deployed yet.
  annotations:
    backstage.io/kubernetes-label-selector: app.kubernetes.io/name=wishlist
    backstage.io/kubernetes-namespace: shop
    backstage.io/kubernetes-cluster: staging
spec: { type: service, lifecycle: experimental, owner: shop-team }
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: invoices
  description: Has no Kubernetes annotations yet.
spec: { type: service, lifecycle: production, owner: shop-team }
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: payments
  description: Broken on purpose. Its readiness probe fails.
  annotations:
    backstage.io/kubernetes-id: payments
    backstage.io/kubernetes-namespace: market
    backstage.io/kubernetes-cluster: staging
spec: { type: service, lifecycle: experimental, owner: shop-team }
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: search
  description: Broken on purpose. A selector and an image are mistyped.
  annotations:
    backstage.io/kubernetes-id: search
    backstage.io/kubernetes-namespace: market
    backstage.io/kubernetes-cluster: staging
spec: { type: service, lifecycle: experimental, owner: shop-team }
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: archive
  description: Broken on purpose. Its storage class does not exist.
  annotations:
    backstage.io/kubernetes-id: archive
    backstage.io/kubernetes-namespace: market
    backstage.io/kubernetes-cluster: staging
spec: { type: service, lifecycle: experimental, owner: shop-team }
