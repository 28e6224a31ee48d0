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
      - name: Restore the sandbox's Kubernetes programs
        uses: actions/cache@v4
        with:
          path: ~/.cache/periscope
          key: sandbox-${{ runner.os }}-${{ hashFiles('packages/sandbox/node/**', 'packages/sandbox/src/binaries/**') }}
      - name: Run the tests and the compatibility lanes
        run: .ci/run
      - name: Keep the screenshots of failed tests
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: test-results
          path: test-results
