# Signing comes from the environment: see docs/packaging.md.
appId: org.socialpal.app
productName: Social PaL
artifactName: ${name}-${version}-${os}-${arch}.${ext}
icon: assets/icon.png
directories:
  output: release
  buildResources: packaging

# Everything but the SQLite module is bundled already. That module is Node-API, so needs no rebuild.
files:
  - dist/electron/**
  - dist/pages/**
  - assets/icon.png
  - "!node_modules/!(libsql|@libsql|@neon-rs|detect-libc){,/**}"
  - "!node_modules/@libsql/*-musl{,/**}"
asarUnpack:
  - "**/*.node"
npmRebuild: false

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

win:
  target: nsis
nsis:
  # Firewall rules need an administrator, and follow the program's path, which must not move.
  perMachine: true
  oneClick: true
  include: packaging/installer.nsh

mac:
  target: dmg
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
