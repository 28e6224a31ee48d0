apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  name: periscope
  title: Periscope
  description: Backstage plugins to inspect and fix services on Kubernetes, as the signed-in user and with an audit history
  annotations:
    backstage.io/techdocs-ref: dir:.
  tags: [backstage, kubernetes]
spec:
  type: library
  lifecycle: experimental
  # Replace this with the group that runs Periscope in your organization.
  owner: unknown
