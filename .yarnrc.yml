enableTelemetry: false
nodeLinker: node-modules

# Every native dependency in use ships its binaries, so no package gets to run code while it installs.
enableScripts: false

# Backstage's own packages cause these peer and build-script notices, and they would bury a real error.
# "yarn explain peer-requirements" still lists the former.
logFilters:
  - { code: YN0002, level: discard }
  - { code: YN0004, level: discard }
  - { code: YN0060, level: discard }
  - { code: YN0086, level: discard }
