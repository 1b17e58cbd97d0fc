// Arrays arrive as byte addresses. ../kernels.ts says what each function does.
export { allocate } from "./allocate";
export { forwardBeam } from "./beam";
export { forwardBreaks } from "./breaks";
export { forwardEnvelope, weighEnvelope } from "./envelope";
export { forward } from "./forward";
export { scoreSquares } from "./squares";
export { add, exponentiate, weigh, weighBlocks } from "./weigh";

export function firstFreeByte(): usize {
  return __heap_base;
}
