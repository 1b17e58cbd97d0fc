import { describe, expect, it } from "vitest";
import { SHORT, workspace } from "./stickle.js";

const { stickle, json, read, write } = workspace();

write(
  "walk.stk",
  `index t in rows
  data y[t]
  step ~ Flat()
  y[t] ~ Normal(y[t-1] + step, sd: 1e-9 * sqrt(y[t-1])) rounded 0.01`,
);
write(
  "mixed.stk",
  `index t in rows by id
  index v in levels(c)
  data x[t]
  data y[t]: vector
  data c[t]: category
  p ~ Dirichlet(1) over v
  b ~ Normal([0, 0], cov: identity(2))
  c[t] ~ Categorical(p)
  y[t] ~ Normal(b * x[t], cov: identity(2))`,
);
write("x.csv", "id,year,x\na,1990,1\na,1991,2\nb,1990,3\n");

describe("simulate", () => {
  it("starts from the presample and holds what is given", () => {
    const options = ["--rows", "3", "--presample", "y=4", "--given", "step=0.01"];
    expect(stickle("simulate", "walk.stk", ...options).stdout).toBe("t,y\n1,4\n2,4.01\n3,4.02\n");
  });

  it("writes latent paths beside data that `fit` reads back", () => {
    write("given.json", '{ "mu": [0, 100], "v": [1, 1] }');
    const { data, parameters } = json(
      ...["simulate", "markov-switching", "--rows", "150", "--data", "nile", "--save", "s"],
      ...["--given", "given.json", "--given", "P=[[0.5, 0.5], [0.5, 0.5]]", "-o", "sim.csv"],
    );
    expect(parameters).toMatchObject({ mu: [0, 100], P: [[0.5, 0.5], expect.anything()] });
    expect(data.s).toEqual(data.y.map((y: number) => (y > 50 ? 2 : 1)));
    expect(json("fit", "markov-switching", "sim.csv", ...SHORT).rows).toBe(150);
  });

  it("keeps a file's covariates, dates and sequences, with vectors and labels", () => {
    json(
      "simulate",
      "mixed.stk",
      "--data",
      "x.csv",
      "--size",
      "c=1",
      "--size",
      "y=2",
      "-o",
      "m.csv",
    );
    expect(read("m.csv")).toMatch(/^year,id,x,y\.1,y\.2,c\n1990,a,1,.*\n1991,a,2,.*\n1990,b,3,/);
    expect(json("fit", "mixed.stk", "m.csv", ...SHORT).rows).toBe(3);
  });

  it("repeats itself for a seed", () => {
    const draw = (seed: string) =>
      json("simulate", "stochastic-volatility", "--rows", "5", "--seed", seed).data;
    expect(draw("7")).toEqual(draw("7"));
    expect(draw("7")).not.toEqual(draw("8"));
  });

  it.each([
    ["walk.stk --rows 5 --given step=1", /--presample y=/],
    ["walk.stk --rows 5 --presample y=1", /step/],
    ["walk.stk --rows 5 --presample y=1 --given step=-2", /At row 3/],
    ["walk.stk --rows 5 --presample y=1 --given step=[1,2]", /step/],
    ["walk.stk --rows 5 --presample y=1 --given stpe=1", /Did you mean "step"/],
    ["walk.stk --rows 1 --presample y=1 --given step=1", /presample rows count/],
    ["markov-switching --rows 5", /mean\(y\)[^]*--data/],
    ["mixed.stk --rows 5", /x is a covariate[^]*--data/],
    ["mixed.stk --rows 5 --data x.csv --size c=2 --size y=2", /3 rows of covariates/],
  ])("refuses `%s`", (line, message) => {
    const { status, stdout, stderr } = stickle("simulate", ...line.split(" "));
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(message);
  });
});
