name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: mamba-org/setup-micromamba@v2
      # The published data sets are not in the repository, so here the tests that read them are skipped.
      - run: env -u CI bash .ci/run
      - run: bash .ci/install-tool "$RUNNER_TEMP/tool"

  other-platforms:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet run --project src/SweepCluster.Cli -c Release -- run examples/paper.toml | tee fits.txt
      - run: "grep -q '^United Kingdom: RMS 583.399, .* pi_a 0.996 ' fits.txt"
      # Without CI, a test that needs Linux or a program that is missing skips with its reason. The usual temporary folder of macOS is
      # behind a symbolic link, so a process would report other paths than its test gave it.
      - run: env -u CI TMPDIR="$RUNNER_TEMP" dotnet test
