name: Benchmarks

on: pull_request

permissions:
  contents: read

jobs:
  asv:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: pip install asv virtualenv
      - run: asv machine --yes
      # Shared runners are noisy, so only a large change fails, and only if a second run shows it too.
      - run: |
          for run in 1 2; do
            status=0
            asv continuous --factor 1.5 --split --show-stderr "$BASE" HEAD > "log$run" || status=$?
            cat "log$run"
            [ $status = 1 ] || exit $status
            awk -F'|' '/^\| [+!] / {sub(/ +$/, "", $6); print $6}' "log$run" | sort > "worse$run"
            [ -s "worse$run" ] || exit 1
          done
          ! comm -12 worse1 worse2 | grep .
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
