// The files by which Linux desktops and macOS start a command at login.

/** As `appId` in electron-builder.yml. */
export const APP_ID = 'org.socialpal.app';

/** One argument of an `Exec` line, by the Desktop Entry Specification's two layers of escapes. */
function quoted(argument: string): string {
  const inner = argument.replace(/["`$\\]/g, '\\$&');
  return `"${inner.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('%', '%%')}"`;
}

export function autostartEntry(command: string[]): string {
  return `[Desktop Entry]\nType=Application\nName=Social PaL\nExec=${command.map(quoted).join(' ')}\n`;
}

export function launchAgent(command: string[]): string {
  const string = (text: string): string =>
    `<string>${text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`)}</string>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
<key>Label</key>${string(APP_ID)}
<key>AssociatedBundleIdentifiers</key>${string(APP_ID)}
<key>ProgramArguments</key><array>${command.map(string).join('')}</array>
<key>RunAtLoad</key><true/>
</dict></plist>
`;
}
