name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        # These two releases of Debian have Coq 8.16 and 8.20, on which the proofs are tested.
        image: ["python:3.11-bookworm", "python:3.13-trixie"]
    container:
      image: ${{ matrix.image }}
      options: --init # The tests check that ended processes are gone, so something must reap them.
    steps:
      - uses: actions/checkout@v5
      - run: .ci/run
