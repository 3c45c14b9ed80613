name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        node: [24]
        include:
          - { os: ubuntu-latest, node: 20 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: node scripts/install.js
      - name: Check, and download Electron for the tests of the window
        if: matrix.node == 24
        shell: bash
        run: |
          npm run check
          node -e "require('electron')"
      - name: Check that Electron has SQLite, as the desktop app carries none
        if: matrix.node == 24
        shell: bash
        run: ELECTRON_RUN_AS_NODE=1 npx electron -p "require('node:sqlite').StatementSync.prototype.columns.name"
      - run: npm test
