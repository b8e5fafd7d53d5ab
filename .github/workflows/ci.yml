name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y glpk-utils coinor-clp
      - run: bash .ci/run

  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, python: "3.11" }
          - { os: ubuntu-latest, python: "3.14" } # the newest that every extra has wheels for
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: make test

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: pip install --constraint constraints.txt --editable ".[dev]"
      - run: netlib-lf compile
      - run: python -m pytest -n auto

  paired-gate:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make install
      # HEAD is the pull request merged into its base. The event's base.sha can be older than that base.
      - name: Time this change against its base
        run: |
          status=0
          .venv/bin/netlib-lf regress --against HEAD^1 --junit gate.xml || status=$?
          if [ "$status" = 3 ]; then echo "::warning::The timing gate could not judge"; else exit "$status"; fi
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: timing-gate
          path: gate.xml
