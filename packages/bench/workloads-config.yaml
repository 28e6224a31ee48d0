# Lets a benchmark register its users, from a server of its own on loopback.
backend:
  reading:
    allow:
      - host: '127.0.0.1:12000-32000'
catalog:
  rules:
    - allow: [Component, Location, User]
