# Builds every package from a tag such as v0.5.0, attaches them to a release, and publishes the page.
# The steps are in scripts/, so that they can be run by hand.
name: release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

jobs:
  package:
    strategy:
      matrix:
        include:
          # The oldest system that the Linux package runs on is the one that it is built on.
          - { package: linux, system: ubuntu-22.04 }
          - { package: windows, system: ubuntu-24.04 }
          - { package: web, system: ubuntu-24.04 }
          - { package: macos, system: macos-15 }
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: scripts/release check "$GITHUB_REF_NAME"
      - run: rustup update --no-self-update stable && rustup default stable
      - run: scripts/package ${{ matrix.package }}
      - run: scripts/release gather
      - uses: actions/upload-artifact@v4
        with:
          name: package-${{ matrix.package }}
          path: target/assets
          if-no-files-found: error

  release:
    needs: package
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v5
        with:
          pattern: package-*
          merge-multiple: true
          path: target/assets
      - run: scripts/release publish "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
      - run: scripts/release site
      - uses: actions/upload-pages-artifact@v4
        with:
          path: target/site

  page:
    needs: release
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
