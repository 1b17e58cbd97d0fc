import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test, vi } from "vitest";
import type * as Library from "../../index.js";
import type { Columns } from "../../workflow/data/arrays.js";
import { inRepository, workspace } from "../cli/stickle.js";

// The built library, because a sweep takes several times as long through the test runner's loader.
const stickle: typeof Library = await import(inRepository("dist/index.js"));

export interface Journey {
  /** The name of a file in models/, without `.stk`. */
  model: string;
  /** A plainer model of the same series, which must score worse: such a name, or a model's text. */
  rival: string | { text: string };
  /** Simulates the data from the model. Its own `data` holds the covariates. */
  simulate?: Library.SimulateOptions;
  /** The data; or, after `simulate`, a change to them, such as making holes. */
  data?: Columns | ((simulated: Library.Simulation["data"]) => Columns);
  /** By variable, what the kernel or the conjugate pair of one of its steps must say. */
  kernels: Record<string, RegExp>;
  /** True values, by their names in the summary. */
  truth: Record<string, number>;
  /** The first row that the comparison scores. */
  scoreFrom: string | number;
  /** Titles that the report of the fit must have. */
  sections?: string[];
  /** The checks that `verify` may leave untested. */
  untested?: string[];
  /** Options over the small defaults. A forecast with covariates needs `future`. */
  verify?: Library.VerifyOptions;
  fit?: Library.FitOptions;
  forecast?: Library.ForecastOptions;
  compare?: Partial<Library.CompareOptions>;
  /** Further expectations of the fit and its forecast. */
  inspect?(results: Library.Fit & { forecast: Library.Forecast; data: Columns }): void;
}

/** How far the truth may lie from the posterior mean, in posterior and Monte Carlo errors. */
const ERRORS_ALLOWED = 3.5;
/** With fewer effective draws the posterior's spread is too rough to judge the truth by. */
const LEAST_ESS = 20;

const fileOf = (name: string): string => inRepository(`test/crosses/models/${name}.stk`);

/** Takes a model through every command as a user would, with one test a command. */
export function journey(trip: Journey): void {
  describe(trip.model, () => {
    const { path } = workspace();
    const model = fileOf(trip.model);
    const rival =
      typeof trip.rival === "string" ? fileOf(trip.rival) : { ...trip.rival, name: "rival" };
    let data: Columns;
    let fitting: Promise<Library.Fit> | undefined;
    const fitted = (): Promise<Library.Fit> =>
      (fitting ??= stickle.fit(model, data, {
        ...{ chains: 2, warmup: 300, draws: 500, threads: 1, out: path("fit") },
        ...trip.fit,
      }));

    beforeAll(async () => {
      vi.stubEnv("STICKLE_CACHE", path("cache"));
      data = await dataOf(trip, model);
      return () => vi.unstubAllEnvs();
    });

    test("check finds nothing", () => {
      expect(stickle.check(model)).toEqual([]);
    });

    test("explain names the expected kernels", () => {
      const { steps } = stickle.explain(model);
      for (const [name, pattern] of Object.entries(trip.kernels)) {
        const own = steps.filter(({ variables }) => variables.includes(name));
        const said = own.map(({ kernel, conjugate_pair }) => `${kernel}; ${conjugate_pair ?? ""}`);
        expect(said.join("\n"), name).toMatch(pattern);
      }
    });

    test("verify passes", async () => {
      const { checks } = await stickle.verify(model, { data, effort: 0.05, ...trip.verify });
      const excused = ({ name, status }: Library.VerificationCheck): boolean =>
        status === "not tested" && (trip.untested ?? []).includes(name);
      expect(checks.filter((check) => check.status !== "pass" && !excused(check))).toEqual([]);
    });

    test("fit finds the truth", async () => {
      const { variables } = (await fitted()).summary;
      expect(Object.keys(variables)).toEqual(expect.arrayContaining(Object.keys(trip.truth)));
      for (const [name, truth] of Object.entries(trip.truth)) {
        const { mean, sd, mcse, ess_bulk } = variables[name];
        expect(ess_bulk, `the ESS of ${name}`).toBeGreaterThan(LEAST_ESS);
        expect(Math.abs(mean - truth), `${name} is ${mean}, truly ${truth}`).toBeLessThan(
          ERRORS_ALLOWED * Math.hypot(sd, mcse),
        );
      }
    });

    test("forecast gives a distribution at every step", async () => {
      const run = await fitted();
      const options = { horizon: 3, draws: 400, ...trip.forecast };
      const { forecast } = await stickle.forecast(run.folder, options);
      expect(forecast.rows.at(-1).step).toBe(options.horizon);
      for (const row of forecast.rows) expectDistributions(row, forecast.quantiles);
      trip.inspect?.({ ...run, forecast, data });
    });

    test("compare prefers it to a plainer rival, and is reported", async () => {
      const { models, failed, folder } = await stickle.compare([model, rival], data, {
        ...{ scoreFrom: trip.scoreFrom, effort: 0.1, replicates: 2, threads: 1 },
        ...{ out: path("comparison"), ...trip.compare },
      });
      expect(failed).toEqual([]);
      expect(models.map(({ log_score }) => Number.isFinite(log_score))).toEqual([true, true]);
      expect(models[0].name).toBe(trip.model);
      expect((await stickle.report(folder)).warnings).toEqual([]);
    });

    test("report draws every section", async () => {
      const { file, sections, warnings } = await stickle.report((await fitted()).folder);
      expect(warnings).toEqual([]);
      expect(sections).toEqual(expect.arrayContaining(trip.sections ?? []));
      expect(readFileSync(file, "utf8")).toContain(trip.model);
    });
  });
}

async function dataOf({ simulate, data }: Journey, model: string): Promise<Columns> {
  if (typeof data === "object") return data;
  const simulated = (await stickle.simulate(model, simulate)).data;
  return data ? data(simulated) : simulated;
}

function expectDistributions(
  { series, categories, lost }: Library.Forecast["rows"][number],
  quantiles: Library.Forecast["quantiles"],
): void {
  expect(lost).toBe(0);
  expect({ ...series, ...categories }).not.toEqual({});
  for (const estimates of Object.values(series)) {
    const values = quantiles.map((name) => estimates[name]);
    expect(values.every(Number.isFinite)).toBe(true);
    expect(values).toEqual(values.toSorted((a, b) => a - b));
  }
  for (const probabilities of Object.values(categories))
    expect(Object.values(probabilities).reduce((sum, p) => sum + p)).toBeCloseTo(1, 3);
}
