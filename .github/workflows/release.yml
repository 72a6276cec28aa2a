# For a tag such as v0.2.0, drafts a release with a binary and a wheel for each system, and the web app.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  command:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu, program: shiftsim }
          - { os: macos-latest, target: aarch64-apple-darwin, program: shiftsim }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, program: shiftsim.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # On Linux this builds against an old C library, so the binary runs on any distribution in use.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --strip --out dist
          manylinux: auto
      - name: Try the wheel
        run: |
          python -m pip install "$(echo dist/*.whl)[verilog]"
          shiftsim check tests/designs/01-encoder.v --as encoder -g 1+X+X^3
      - name: Pack the binary
        run: |
          mkdir out
          cp dist/*.whl out
          tar -czf "out/shiftsim-${{ matrix.target }}.tar.gz" LICENSE-APACHE LICENSE-MIT \
            -C "target/${{ matrix.target }}/release" "${{ matrix.program }}"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: out

  web:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup target add wasm32-unknown-unknown
      - run: npm --prefix web run build
      - run: cd web/dist && zip -r ../../shiftsim-web.zip .
      - uses: actions/upload-artifact@v4
        with:
          name: web
          path: shiftsim-web.zip

  draft:
    needs: [command, web]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
