# Public images for a cluster that really runs its containers.
images:
  web: nginx:1.28-alpine
  worker: busybox:1.37
  cache: redis:7.4-alpine
  report: busybox:1.37
