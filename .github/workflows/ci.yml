name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - if: runner.os == 'Linux'
        run: bash .ci/run
      - if: runner.os != 'Linux'
        run: cargo xtask test
      - if: runner.os != 'Linux'
        run: cargo check --package glottis-plugin --features standalone
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: glottis-${{ runner.os }}
          path: target/dist/*.zip
          if-no-files-found: error
