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
