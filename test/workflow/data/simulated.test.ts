import { expect, it } from "vitest";
import type { ModelDescription } from "../../../runtime/description.js";
import type { Sampler, SamplerModule } from "../../../runtime/sampler.js";
import { parseCsv } from "../../../workflow/data/file/text.js";
import { readDataset } from "../../../workflow/data/dataset.js";
import { formatCsv } from "../../../workflow/simulate/columns.js";
import { simulateModel } from "../../../workflow/simulate/simulate.js";
import { modelWith } from "./describe-model.js";

/** Fills the modelled rows with each series' size, and numbers the cells of a path `z[j, t]`. */
function filling(description: ModelDescription): SamplerModule {
  return {
    description,
    createSampler({ rows, sequenceStarts, series }) {
      const isLag = (row: number) =>
        sequenceStarts.some((start) => row >= start && row < start + description.lagRows);
      const sampler: Partial<Sampler> = {
        simulate: () => undefined,
        size: (axis) => (axis === "t" ? rows : 2),
        read(name) {
          if (name === "z") return Float64Array.from({ length: 2 * rows }, (_, cell) => cell);
          const { values, size } = series[name];
          const width = values.length / rows;
          return values.map((value, cell) => (isLag(Math.floor(cell / width)) ? value : size));
        },
      };
      return sampler as Sampler;
    },
  };
}

it("writes every type so that the reader takes it back", () => {
  const model = modelWith(
    [
      { name: "x", modelled: false },
      { name: "y", type: "vector", size: 2, lagRowsRead: 1 },
      { name: "S", type: "matrix" },
      { name: "c", type: "category", size: 3, lagRowsRead: 1 },
    ],
    {
      sequenceColumn: "id",
      quantities: [
        { name: "z", role: "drawn", axes: ["j", "t"], reported: false, improper: false },
      ],
    },
  );
  const file = parseCsv("id,year,x\na,1990,5\na,1991,6\nb,1990,7\nb,1991,8\n", "x.csv");
  const options = { presample: { y: [8, 9], c: 1 }, size: { S: 2 }, save: ["z"] };
  const csv = formatCsv(simulateModel(filling(model), file, options).data);
  expect(csv.split("\n")).toEqual([
    "year,id,x,y.1,y.2,S.1.1,S.2.1,S.2.2,c,z.1,z.2",
    "1990,a,5,8,9,NA,NA,NA,1,0,4",
    "1991,a,6,2,2,2,2,2,3,1,5",
    "1990,b,7,8,9,NA,NA,NA,1,2,6",
    "1991,b,8,2,2,2,2,2,3,3,7",
    "",
  ]);
  const { data } = readDataset(parseCsv(csv, "sim.csv"), model);
  expect(data.sequenceStarts).toEqual([0, 2]);
  expect(Array.from(data.series.c.values)).toEqual([1, 3, 1, 3]);
  expect(data.series.S.size).toBe(2);
});

it("puts presample values in the last lag rows, oldest first", () => {
  const module = filling(modelWith([{ lagRowsRead: 2 }], { lagRows: 3 }));
  const { data } = simulateModel(module, undefined, { rows: 4, presample: { y: [4, 4.1] } });
  expect(data).toEqual({ t: [1, 2, 3, 4], y: [null, 4, 4.1, 1] });
});
