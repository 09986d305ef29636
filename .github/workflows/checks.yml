name: checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # The linter, the types and the main tests, with the programs that those tests need.
  main:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: bash .ci/set-up
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test
      - run: npm run build:standalone
      - name: Test the standalone executable
        run: npm test -- tests/e2e
        env:
          JR_UNDER_TEST: dist/jr

  # The end-to-end tests that need no POSIX tool, on each system, against both builds.
  portable:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - name: Keep line ends as they are committed
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - name: Test the npm package
        run: npx vitest run tests/portable
      - name: Build the standalone executable
        if: ${{ !cancelled() && matrix.node == 24 }}
        id: standalone
        run: npm run build:standalone
      - name: Test the standalone executable
        if: ${{ !cancelled() && steps.standalone.outcome == 'success' }}
        run: npx vitest run tests/portable
        env:
          JR_UNDER_TEST: ${{ runner.os == 'Windows' && 'dist/jr.exe' || 'dist/jr' }}
