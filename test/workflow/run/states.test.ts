import { expect, test } from "vitest";
import type { Sampler } from "../../../runtime/sampler.js";
import { decode, encode } from "../../../workflow/run/record/codec.js";
import { packState, StateRecorder, unpackState } from "../../../workflow/run/record/states.js";

test("the codec round-trips typed arrays, numbers that are not finite, and any key", () => {
  const value = {
    numbers: [NaN, Infinity, -Infinity, 0.1, 2 ** 53 - 1, null],
    arrays: [Float64Array.of(1, NaN, 3).subarray(1), Int32Array.of(-1), Uint8Array.of(255)],
    names: Object.fromEntries([["__proto__", Int16Array.of(300)]]),
  };
  const decoded = decode(encode(value)) as typeof value;
  expect(decoded).toEqual(value);
  expect(Object.keys(decoded.names)).toEqual(["__proto__"]);
});

test.each([127, 128, -129, 32767, 32768, 2 ** 32, 0.5, NaN])("a packed state keeps %d", (last) => {
  const s = Float64Array.from({ length: 20 }, (_, at) => (at < 19 ? at - 1 : last));
  const runs = new Float64Array(900).fill(last, 255, 800);
  const snapshot = { counts: { k: 2 }, values: { s, runs, mu: Float64Array.of(0.25, -Infinity) } };
  expect(unpackState(packState(snapshot))).toEqual(snapshot);
});

test("states are evenly spaced, and fewer when they are large", () => {
  const kept = (rows: number) => {
    let draw = 0;
    const save = () => ({ counts: {}, values: { h: new Float64Array(rows).fill(draw + 0.5) } });
    const recorder = new StateRecorder({ save, saveTuning: () => [] } as unknown as Sampler);
    for (; draw < 1000; draw++) recorder.record(draw);
    return recorder.result().states.items.map(({ reals }) => reals[0] - 0.5);
  };
  expect(kept(10)).toEqual(Array.from({ length: 250 }, (_, at) => 4 * at));
  expect(kept(20_000)).toEqual([0, 256, 512, 768]);
});
