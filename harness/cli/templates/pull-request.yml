name: cspbench pull request

on: pull_request

permissions:
  contents: read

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
        run: cspbench versus "$SUITE" HEAD^1 HEAD --markdown "$GITHUB_STEP_SUMMARY" --junit junit.xml
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: cspbench-versus
          path: |
            results.db
            junit.xml
