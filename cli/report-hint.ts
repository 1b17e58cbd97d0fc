/** As a shell reads it, and not as an option. */
function asOperand(path: string): string {
  const safe = path.startsWith("-") ? `./${path}` : path;
  if (/^[\w./:-]+$/.test(safe)) return safe;
  return /["$`!]/.test(safe) ? `'${safe.replaceAll("'", "'\\''")}'` : `"${safe}"`;
}

export function reportHint(folder: string): string {
  return `For a page of figures: stickle report ${asOperand(folder)}`;
}

/** A one-file sampler draws nothing, and may run where there is no Stickle. */
export function oneFileReportHint(folder: string): string {
  return `For a page of figures, where Stickle is installed: stickle report ${asOperand(folder)}`;
}
