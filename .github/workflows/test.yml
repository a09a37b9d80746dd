# This workflow has not run yet. The real tables are not in the repository, so the tests that need them skip here.
name: test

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
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install LibreOffice
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends libreoffice-calc python3-uno libreoffice-script-provider-python
      - name: Lint and type-check
        if: runner.os == 'Linux' && matrix.python == '3.11'
        run: python tools/dev.py lint
      - run: python tools/dev.py test
      - run: python tools/dev.py demo
