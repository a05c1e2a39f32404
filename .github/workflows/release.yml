# Builds the packages for a tag such as v0.2.0, and attaches them to a draft release.
# This workflow has never been run; the make targets that it calls have.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make rustc-web cargo-web
      - uses: actions/checkout@v4
        with:
          # One test installs from this checkout as from a git URL, which needs its whole history.
          fetch-depth: 0
      - run: make plugin deb test-desktop test-release
      - run: cd target/dist && sha256sum lesovoz* >SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: target/dist

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --title "$GITHUB_REF_NAME" --notes "" ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
