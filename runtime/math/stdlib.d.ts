// ES modules must name stdlib's files in full, and its own types do not cover those names.

declare module "@stdlib/math/base/special/gammaln/lib/index.js" {
  export default function logGamma(x: number): number;
}

declare module "@stdlib/math/base/special/erfcinv/lib/index.js" {
  export default function inverseErfc(p: number): number;
}

declare module "@stdlib/math/base/special/erfcx/lib/index.js" {
  export default function scaledErfc(x: number): number;
}
