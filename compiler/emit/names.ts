import * as runtime from "../../runtime/index.js";

const KEYWORDS = `abstract any arguments as async await boolean break case catch class const continue
  debugger declare default delete do else enum eval export extends false finally for function if
  implements import in instanceof interface let new null number of package private protected public
  return static string super switch this throw true try type typeof undefined var void while with
  yield Float64Array Infinity Int32Array Math NaN Number`;

/** The names that every generated sampler has for its own use. */
const FIXED = `chain context createSampler data densities description held logDensity logLikelihood
  ModelData ModelDescription place previous prior random round rowCount Sampler simulate store sweep value`;

const RESERVED: readonly string[] = [
  ...`${KEYWORDS} ${FIXED}`.split(/\s+/),
  ...Object.keys(runtime),
];

/** Any text as one identifier in camel case; a name that is an identifier already stays as it is. */
function identifierOf(...parts: string[]): string {
  const words = parts
    .flatMap((part) => part.normalize("NFKC").split(/[^\p{L}\p{Nd}_]+/u))
    .filter(Boolean);
  const joined = words
    .map((word, index) => (index === 0 ? word : word[0].toUpperCase() + word.slice(1)))
    .join("");
  // TypeScript's tables of letters are older than the engine's, and know the early scripts only.
  const plain = joined.replace(
    /[^\w\u00c0-\u02af\u0391-\u03c9\u0400-\u0481\u3041-\u30fa\u4e00-\u9fa5]/gu,
    "_",
  );
  return /^[^\d]/.test(plain) ? plain : `_${plain}`;
}

/** Hands out identifiers so that none hides another. */
export class Names {
  private readonly outer = new Set<string>(RESERVED);
  private readonly everLocal = new Set<string>();

  /** A name for the whole sampler. */
  claim(...parts: string[]): string {
    const name = unique(
      identifierOf(...parts),
      (taken) => this.outer.has(taken) || this.everLocal.has(taken),
    );
    this.outer.add(name);
    return name;
  }

  local(hint: string, isVisible: (name: string) => boolean): string {
    const name = unique(identifierOf(hint), (taken) => this.outer.has(taken) || isVisible(taken));
    this.everLocal.add(name);
    return name;
  }
}

function unique(base: string, isTaken: (name: string) => boolean): string {
  let name = base;
  for (let suffix = 2; isTaken(name); suffix++)
    name = `${base}${/\d$/.test(base) ? "_" : ""}${suffix}`;
  return name;
}

export const quoted = (text: string): string => JSON.stringify(text);
