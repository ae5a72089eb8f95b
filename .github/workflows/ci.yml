name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    # Ubuntu 24.04 forbids the user namespaces that the sandbox needs, and has Chromium only as a snap.
    runs-on: ubuntu-22.04
    container:
      image: debian:12
      options: --init --privileged # the sandbox makes namespaces and mounts /proc
    timeout-minutes: 30
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git python3
      - uses: actions/checkout@v4
      - run: .ci/run

  play:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ".[host]"
      - run: gcc -std=c11 -O2 -o bot arena/games/robotrace/kits/c/*.c
      - run: python .ci/play.py bot${{ runner.os == 'Windows' && '.exe' || '' }}
