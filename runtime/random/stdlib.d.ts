// The algorithms behind the factories of @stdlib/random, which ship without types.

declare module "@stdlib/random/base/improved-ziggurat/lib/improved_ziggurat.js" {
  export default function ziggurat(uniform: () => number, bits: () => number): () => number;
}

declare module "@stdlib/random/base/exponential/lib/exponential.js" {
  export default function exponential(uniform: () => number, rate: number): number;
}

declare module "@stdlib/random/base/poisson/lib/poisson.js" {
  export default function poisson(uniform: () => number, mean: number): number;
}
