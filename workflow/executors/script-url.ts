/** A worker's entry that holds a one-file sampler's own text, and so needs no file. */
export function scriptUrl(sampler: string): URL {
  const text = Buffer.from(`${sampler}//# sourceURL=sampler.mjs\n`).toString("base64");
  return new URL(`data:text/javascript;base64,${text}`);
}
