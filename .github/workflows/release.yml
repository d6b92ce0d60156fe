name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      TAG: ${{ github.ref_name }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Hold the tag against the manifest's version
        run: grep -E "ModuleVersion += '${TAG#v}'" PerfOps.psd1
      - name: Lint, test and package
        run: bash .ci/run
      - name: Publish the package as a release
        run: gh release create "$TAG" "output/PerfOps.${TAG#v}.nupkg" --verify-tag --notes-file CHANGELOG.md
        env:
          GH_TOKEN: ${{ github.token }}
      - name: Publish the package to the PowerShell Gallery, if there is a key for it
        run: |
          if [ -n "$GALLERY_KEY" ]; then
            dotnet tool exec PowerShell@7.6.10 --yes -- build.ps1 Publish
          fi
        env:
          GALLERY_KEY: ${{ secrets.GALLERY_KEY }}
