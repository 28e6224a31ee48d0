name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/setup-go@v5
        with:
          go-version-file: packages/sandbox/node/go.mod
          cache-dependency-path: packages/sandbox/node/go.sum
      - uses: mamba-org/setup-micromamba@v2
      - name: Restore the sandbox's Kubernetes programs
        uses: actions/cache@v4
        with:
          path: ~/.cache/periscope
          key: sandbox-${{ runner.os }}-${{ hashFiles('packages/sandbox/node/**', 'packages/sandbox/src/binaries/**') }}
      # GitHub's runners have cgroup v2, where the real node does not run.
      - name: Run the tests and the compatibility lanes
        run: .ci/run backstage-1.49 backstage-1.57 kubernetes-1.30
      - name: Keep the screenshots of failed tests
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: test-results
          path: test-results
