// Commands that are printed for the user to type.

/** One word of a POSIX shell. */
export function shellWord(text: string): string {
  return /^\w[\w.,:/=+-]*$|^-[\w.-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A path that no command takes for an option. Double quotes, where they do, suit Windows too. */
export function shellPath(path: string): string {
  const safe = path.startsWith("-") ? `./${path}` : path;
  if (/^[\w./:-]+$/.test(safe)) return safe;
  return /["$`!]/.test(safe) ? shellWord(safe) : `"${safe}"`;
}
