import type { Kernels } from "./kernels.js";
import { PlainKernels } from "./plain-kernels.js";
import { SimdKernels } from "./simd-kernels.js";

/** The fastest kernels that run here. */
export function createKernels(): Kernels {
  try {
    return new SimdKernels();
  } catch {
    // No WebAssembly, no SIMD, a page that forbids compiling, or no address space for a memory.
    return new PlainKernels();
  }
}
