# As in many real portals, anybody may register a Resource, and a script has a token of its own.
backend:
  # For the frontends that tests serve on ports of their own.
  cors:
    origin: ['http://localhost:*']
  reading:
    allow:
      - host: '127.0.0.1:12000-32000'
  auth:
    externalAccess:
      - type: static
        options: { token: token-of-a-test-script, subject: test-script }
catalog:
  rules:
    - allow: [Component, Location, Resource]
periscope:
  elevation:
    rules:
      # The demo's own rule, but short enough to see a grant expire.
      - groups: [engineering]
        clusters: [prod]
        maxTier: write
        maxMinutes: 0.2
        approvers: [sre-platform]
      - groups: [viewers]
        clusters: [prod]
        maxTier: write
        maxMinutes: 60
        approvers: [sre-platform, viewers]
