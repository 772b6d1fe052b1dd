name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  archive:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A library binds to the glibc that it is built with, and the runner's own is too new.
          - { name: linux, os: ubuntu-latest, container: "rust:1.95-bookworm" }
          - { name: macos, os: macos-latest }
          - { name: windows, os: windows-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - uses: actions/checkout@v4
      - if: matrix.name != 'linux'
        run: rustup update stable --no-self-update
      - if: matrix.name == 'macos'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo test --locked --workspace
      - run: cargo xtask demo
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: budwood-${{ matrix.name }}
          path: target/dist/*.zip

  # The tests in Ardour and under Wine are written for the versions that Debian 12 has.
  system:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: rustup component add clippy rustfmt
      - run: rustup target add x86_64-pc-windows-gnu
      - run: .ci/run
