# Tests and publishes the engine for each platform that has none for these sources yet.
name: Engines

on:
  push:
    branches: [main]
    # The key is a hash of the first four.
    paths: [Cargo.lock, Cargo.toml, build.rs, "src/**", "scripts/release/**", .github/workflows/engines.yml]
  workflow_dispatch:

permissions:
  contents: write

jobs:
  engine:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-musl, system: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-musl, system: ubuntu-24.04-arm }
          - { target: x86_64-pc-windows-gnu, system: windows-2025 }
          - { target: aarch64-apple-darwin, system: macos-15 }
          - { target: x86_64-apple-darwin, system: macos-15-intel }
    runs-on: ${{ matrix.system }}
    env:
      REMOTE: origin
      TARGET: ${{ matrix.target }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: runner.os == 'Windows'
        run: choco install --no-progress make
      - id: before
        run: |
          published=$(make published)
          echo "published=$published" >> "$GITHUB_OUTPUT"
      - if: steps.before.outputs.published == 'no'
        uses: rhysd/action-setup-vim@v1
        with:
          neovim: true
          version: stable
      - if: steps.before.outputs.published == 'no'
        run: |
          rustup target add "$TARGET"
          make test-engine
          make publish
