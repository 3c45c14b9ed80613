# Signing comes from the environment: see docs/packaging.md.
appId: org.socialpal.app
productName: Social PaL
artifactName: ${name}-${version}-${os}-${arch}.${ext}
icon: assets/icon.png
directories:
  output: release
  buildResources: packaging

# Everything is bundled already, and SQLite is Electron's own.
files:
  - dist/electron/**
  - dist/pages/**
  - assets/icon.png
  - "!node_modules{,/**}"
npmRebuild: false
afterPack: packaging/after-pack.js
# A deb must name a home page. The workflow puts the repository's address in this one's place.
extraMetadata:
  homepage: https://example.org/social-pal

protocols:
  - name: Social PaL invite
    schemes: [socialpal]

# The fuse for file: pages is left alone. No page is one, and Electron 25, which CI packs, lacks it.
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  enableCookieEncryption: true
  # Setting fuses breaks the signature without which Apple Silicon runs nothing.
  resetAdHocDarwinSignature: true

win:
  target:
    - { target: nsis, arch: [x64, arm64] }
nsis:
  # Firewall rules need an administrator, and follow the program's path, which must not move.
  perMachine: true
  oneClick: true
  include: packaging/installer.nsh

mac:
  target:
    - { target: dmg, arch: [arm64, x64] }
  category: public.app-category.social-networking
  entitlements: packaging/entitlements.plist
  entitlementsInherit: packaging/entitlements.plist
  extendInfo:
    NSLocalNetworkUsageDescription: Social PaL looks for members of your group on this network.
    NSBonjourServices: [_social-pal._tcp, _social-pal-host._tcp]
    NSCameraUsageDescription: A kiosk reads the code on a visitor's badge. No picture is kept.

linux:
  # The deb carries an AppArmor profile, without which Ubuntu 24.04 blocks Chromium's sandbox.
  target: [deb, AppImage]
  executableName: social-pal-desktop
  category: Network
  maintainer: The Social PaL authors
  syncDesktopName: true
appImage:
  # The default is --no-sandbox.
  executableArgs: []
