import type { AssignmentInfo, Settings } from '#contracts';

type Setting = AssignmentInfo['settings'][number];

function valueOf(text: string, setting: Setting | undefined): Settings[string] {
  const choice = setting?.choices?.find((one) => String(one) === text);
  const kind = typeof setting?.default;
  if (choice !== undefined) return choice;
  if (kind === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
  const isNumber = kind === 'number' && text.trim() !== '' && Number.isFinite(Number(text));
  return isNumber ? Number(text) : text;
}

/** Reads `--set` by the type of each default. The package names a key or a value that is wrong. */
export function settingsOf(given: [string, string][], info: AssignmentInfo | undefined): Settings {
  const settings = new Map(info?.settings.map((setting) => [setting.key, setting]));
  return Object.fromEntries(given.map(([key, text]) => [key, valueOf(text, settings.get(key))]));
}
