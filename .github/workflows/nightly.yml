name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: To accept the latest night as the baseline instead of running, say why

# One writer at a time, or a night's history would be lost.
concurrency: nightly

permissions:
  contents: read

jobs:
  nightly:
    runs-on: ubuntu-latest
    steps:
      # A baseline must be an ancestor, which only the whole history shows.
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make install
      - uses: actions/cache/restore@v5
        with:
          path: results.db
          key: results-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: results-
      # Hosted runners are new each night, so the processor's model stands for the machine.
      - run: |
          echo "CSPBENCH_MACHINE=github $(lscpu | sed -n 's/^Model name: *//p')" >> "$GITHUB_ENV"
      - if: inputs.accept
        env:
          NOTE: ${{ inputs.accept }}
        run: .venv/bin/cspbench accept --note "$NOTE"
      - if: ${{ !inputs.accept }}
        run: >
          .venv/bin/cspbench nightly nightly --jobs 2 --report site
          --junit junit.xml --markdown "$GITHUB_STEP_SUMMARY"
      # A red night belongs to the history too.
      - if: always() && hashFiles('results.db') != ''
        uses: actions/cache/save@v5
        with:
          path: results.db
          key: results-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: nightly
          path: |
            results.db
            site
            junit.xml
