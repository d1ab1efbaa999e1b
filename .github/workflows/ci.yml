name: CI

on:
  push:
    branches: [main]
    tags: ['v[0-9]*']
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
    timeout-minutes: 90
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

  release:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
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
