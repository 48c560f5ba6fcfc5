name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: To accept the latest night as the baseline instead of running, say why
      start:
        description: Begin a history, if there is none
        type: boolean

# One writer at a time, or a night's history would be lost.
concurrency: nightly

# To keep the database, and to tell of a red night.
permissions:
  contents: write
  issues: write

# Naming the shell makes a pipe fail if any part of it does.
defaults:
  run:
    shell: bash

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
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq valgrind
      # A cache may be evicted, and takes an outage for a miss. This ref lasts, and no clone gets it.
      - id: history
        env:
          MAY_START: ${{ inputs.start || github.run_number == 1 }}
        run: |
          kept=$(git ls-remote origin refs/cspbench/results | cut -f1)
          if [ -n "$kept" ]; then
            git fetch --quiet origin "$kept"
            git archive "$kept" | tar -xO | tar -xz
          elif [ "$MAY_START" != true ]; then
            echo "::error::refs/cspbench/results is gone. To begin anew, run this by hand with 'start'."
            exit 1
          fi
          echo "kept=$kept" >> "$GITHUB_OUTPUT"
      # Hosted runners are new each night, so the processor's model stands for the machine.
      - run: |
          echo "CSPBENCH_MACHINE=github $(lscpu | sed -n 's/^Model name: *//p')" >> "$GITHUB_ENV"
      - if: inputs.accept
        env:
          NOTE: ${{ inputs.accept }}
        run: .venv/bin/cspbench accept --note "$NOTE"
      - id: night
        if: ${{ !inputs.accept }}
        run: >
          .venv/bin/cspbench nightly nightly --jobs 2 --budget 600 --report site
          --junit junit.xml --markdown summary.md
      # A red night belongs to the history too. GitHub takes no file of over 100 MB.
      - if: always() && steps.history.outcome == 'success' && hashFiles('results.db') != ''
        env:
          KEPT: ${{ steps.history.outputs.kept }}
        run: |
          pieces=$(mktemp -d)
          tar -cz --exclude='*.backup' results.db* | split -b 45m - "$pieces/"
          tree=$(for piece in "$pieces"/*; do
            printf '100644 blob %s\t%s\n' "$(git hash-object -w --no-filters "$piece")" "${piece##*/}"
          done | git mktree)
          commit=$(git -c user.name=cspbench -c user.email=cspbench@localhost commit-tree -m Results "$tree")
          git push --quiet --no-verify --force-with-lease="refs/cspbench/results:$KEPT" origin "$commit:refs/cspbench/results"
      # One issue stays open for as long as the nights are red. A night that could not run is red.
      - if: ${{ !cancelled() && !inputs.accept }}
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          OUTCOME: ${{ steps.night.outcome }}
          RUN: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}
        run: |
          [ -s summary.md ] || echo "The night could not be judged." > summary.md
          cat summary.md >> "$GITHUB_STEP_SUMMARY"
          { head -c 60000 summary.md; printf '\n\n%s\n' "$RUN"; } > body.md
          open=$(gh issue list --label cspbench --state open --json number --jq '.[0].number // empty')
          if [ "$OUTCOME" = success ]; then
            [ -z "$open" ] || gh issue close "$open" --comment "$(cat body.md)"
          elif [ -n "$open" ]; then
            gh issue edit "$open" --body-file body.md
          else
            gh label create cspbench --force
            gh issue create --label cspbench --title "The nightly benchmark is red" --body-file body.md
          fi
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: nightly
          path: |
            results.db
            site
            junit.xml
