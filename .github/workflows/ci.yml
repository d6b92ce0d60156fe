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
        os: [ubuntu-latest, ubuntu-24.04-arm, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Lint and test, with real servers
        if: matrix.os == 'ubuntu-latest'
        run: bash .ci/run
      - name: Test
        if: matrix.os != 'ubuntu-latest'
        shell: bash
        run: dotnet tool exec PowerShell@7.6.10 --yes -- build.ps1 Test
      - uses: actions/upload-artifact@v4
        if: matrix.os == 'ubuntu-latest'
        with:
          name: package
          path: output/*.nupkg
