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
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y glpk-utils coinor-clp
      - run: bash .ci/run

  paired-gate:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make install
      - name: Time this change against its base
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: |
          status=0
          .venv/bin/netlib-lf regress --against "$BASE" --junit gate.xml || status=$?
          if [ "$status" = 3 ]; then echo "::warning::The timing gate could not judge"; else exit "$status"; fi
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: timing-gate
          path: gate.xml
