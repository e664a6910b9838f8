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
      # Shared runners are noisy, so only a large change fails.
      - run: asv continuous --factor 1.5 --split --show-stderr "$BASE" HEAD
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
