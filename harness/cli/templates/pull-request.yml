name: cspbench pull request

on: pull_request

permissions:
  contents: read
  pull-requests: write

# The comment must be about the latest push.
concurrency:
  group: cspbench-${{ github.event.number }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  versus:
    runs-on: ubuntu-latest
    steps:
      # HEAD is the pull request merged into its base, which is HEAD's first parent.
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          submodules: recursive
          lfs: true
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # Install whatever else your solver's build needs here.
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq valgrind
      # A fork's pull request is given no repository variables, so none is needed.
      - env:
          PACKAGE: @PACKAGE@
          OVERRIDE: ${{ vars.CSPBENCH_PACKAGE }}
        run: pip install "${OVERRIDE:-$PACKAGE}"
      - env:
          SUITE: @SUITE@
        run: cspbench versus "$SUITE" HEAD^1 HEAD --markdown summary.md --junit junit.xml
      # One comment is kept up to date. A fork's token cannot write, so it has only the job's summary.
      - if: ${{ !cancelled() }}
        continue-on-error: true
        env:
          GH_TOKEN: ${{ github.token }}
          ISSUES: repos/${{ github.repository }}/issues
          NUMBER: ${{ github.event.number }}
        run: |
          [ -s summary.md ] || echo "The two revisions could not be compared; see the job's log." > summary.md
          cat summary.md >> "$GITHUB_STEP_SUMMARY"
          { echo "<!-- cspbench -->"; cat summary.md; } > body.md
          ours='.[] | select(.user.type == "Bot" and (.body | startswith("<!-- cspbench -->"))) | .id'
          comment=$(gh api --paginate "$ISSUES/$NUMBER/comments" --jq "$ours" | tail -n 1)
          if [ -n "$comment" ]; then
            gh api --silent --method PATCH "$ISSUES/comments/$comment" --field body=@body.md
          else
            gh api --silent --method POST "$ISSUES/$NUMBER/comments" --field body=@body.md
          fi
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: cspbench-versus
          path: |
            results.db
            junit.xml
