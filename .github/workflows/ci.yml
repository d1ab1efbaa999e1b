name: CI

on:
  push:
    branches: [main]
    tags: ['v[0-9]*']
  pull_request:

permissions:
  contents: read

env:
  # The oldest Rust that builds, as Cargo.toml states. A newer one may bring warnings, which fail the checks.
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --profile minimal --component clippy,rustfmt --no-self-update
      - if: runner.os == 'Linux'
        run: bash .ci/run
      - if: runner.os != 'Linux'
        run: cargo xtask test
      - if: runner.os != 'Linux'
        run: cargo check --package glottis-plugin --features standalone
      - if: runner.os != 'Linux'
        run: cargo xtask dist
      - if: runner.os != 'Linux'
        uses: actions/upload-artifact@v7
        with:
          name: glottis-${{ runner.os }}
          path: target/dist/*.zip
          if-no-files-found: error

  # A program needs the glibc that it was linked with, and the runner's is too new for Debian 12.
  pack-linux:
    runs-on: ubuntu-24.04
    container: rust:1.95.0-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v7
        with:
          name: glottis-Linux
          path: target/dist/*.zip
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [test, pack-linux]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: glottis-*
          merge-multiple: true
      - name: Check that there is a zip of the tag's version for each system
        run: ls "glottis-${GITHUB_REF_NAME#v}"-{linux,macos,windows}-*.zip
      - run: sha256sum -- *.zip > SHA256SUMS.txt
      - run: >-
          gh release create "$GITHUB_REF_NAME" ./*.zip SHA256SUMS.txt
          --verify-tag --title "Glottis ${GITHUB_REF_NAME#v}"
          --notes 'Download the zip for your system, and follow the INSTALL.txt in it.'
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
