import type { Random } from "../../random.js";
import { NotNormalised, SamplingError } from "../../sampling-error.js";
import { orImpossible } from "../family.js";
import type { MassTable, Tabulator } from "./mass-table.js";
import { QuadratureTable } from "./quadrature-table.js";
import { SumTable } from "./sum-table.js";

/** The log of a total mass may be this far from 0. */
const TOLERANCE = 1e-3;
/** Uses are audited at first one after another, and then at intervals that grow by this share. */
const AUDIT_SPACING = 0.05;
/** A formula can lose its digits at a rare, wild parameter. A wrong one is wrong far more often. */
const EXCUSED = { count: 2, share: 0.05 };

/** A `logdensity` of the model, as one line uses it. */
interface OwnFormulas {
  name: string;
  parameters: string[];
  discrete: boolean;
  /** A truncation divides by the mass that it keeps, so then any constant will do. */
  truncated: boolean;
  logDensity(x: number, ...parameters: number[]): number;
  low(...parameters: number[]): number;
  high(...parameters: number[]): number;
}

/** Draws from a formula and integrates it, and stops the run if its total mass is not 1. */
export class OwnDensity {
  private readonly Table: Tabulator;
  private latest?: { key: number[]; table: MassTable };
  private uses: number = 0;
  private nextAudit: number = 0;
  private audits: number = 0;
  private failures: number = 0;

  constructor(
    /** It has a radius while a chain looks for its start. */
    private readonly prior: { readonly radius: number | undefined },
    private readonly formulas: OwnFormulas,
  ) {
    this.Table = formulas.discrete ? SumTable : QuadratureTable;
  }

  logDensity(x: number, ...parameters: number[]): number {
    const value = orImpossible(this.formulas.logDensity(x, ...parameters));
    if (value > -Infinity) this.audit(x, parameters);
    return value;
  }

  logMass(low: number, high: number, ...parameters: number[]): number {
    const table = this.tableOf(low, high, parameters);
    if (Number.isFinite(table.logMass)) this.audit(table.quantile(0.5), parameters);
    return table.logMass < Infinity ? table.logMass : this.refuse(table, parameters);
  }

  /** NaN if there is no mass between the ends, as with invalid parameters. */
  draw(random: Random, low: number, high: number, ...parameters: number[]): number {
    const table = this.tableOf(low, high, parameters);
    if (table.logMass === -Infinity) return NaN;
    if (!Number.isFinite(table.logMass)) return this.refuse(table, parameters);
    const x = table.quantile(random.uniform());
    this.audit(x, parameters);
    return x;
  }

  private refuse({ logMass }: MassTable, parameters: number[]): never {
    if (logMass === Infinity) throw this.notNormalised(logMass, parameters);
    throw new SamplingError(
      `${this.describe(parameters)} is too rough or too widely spread to integrate numerically.`,
      "Narrow its support with in (low, high), or keep its parameters from such values.",
    );
  }

  private tableOf(low: number, high: number, parameters: number[]): MassTable {
    const key = [low, high, ...parameters];
    if (!this.latest?.key.every((value, at) => value === key[at]))
      this.latest = { key, table: this.tabulate(low, high, parameters, parameters) };
    return this.latest.table;
  }

  private tabulate(low: number, high: number, parameters: number[], hints: number[]): MassTable {
    const { formulas } = this;
    return new this.Table(
      (x) => orImpossible(formulas.logDensity(x, ...parameters)),
      Math.max(low, formulas.low(...parameters)),
      Math.min(high, formulas.high(...parameters)),
      hints,
    );
  }

  /** It uses no random numbers, so the draws are the same whichever uses are audited. */
  private audit(x: number, parameters: number[]): void {
    // The search for a start meets parameters that no posterior would.
    if (this.formulas.truncated || this.prior.radius !== undefined) return;
    if (this.uses++ < this.nextAudit) return;
    this.nextAudit = this.uses + Math.floor(AUDIT_SPACING * this.uses);
    const { logMass } = this.tabulate(-Infinity, Infinity, parameters, [x, ...parameters]);
    if (Number.isNaN(logMass)) return;
    this.audits++;
    if (Math.abs(logMass) <= TOLERANCE) return;
    if (++this.failures > Math.max(EXCUSED.count, EXCUSED.share * this.audits))
      throw this.notNormalised(logMass, parameters);
  }

  private notNormalised(logMass: number, parameters: number[]): SamplingError {
    const verb = this.formulas.discrete ? "sums" : "integrates";
    const mass = logMass === Infinity ? "infinity" : shown(Math.exp(logMass));
    return new NotNormalised(
      `${this.describe(parameters)} ${verb} to ${mass}, not to 1.`,
      "Put every normalising term in its logdensity line, and give its support with in (low, high). To have it normalised numerically, truncate the draw, if only with in (-inf, inf).",
    );
  }

  private describe(values: number[]): string {
    const { name, parameters } = this.formulas;
    const given = parameters.map((parameter, at) => `${parameter}: ${shown(values[at])}`);
    return `The density ${name}(${given.join(", ")})`;
  }
}

function shown(value: number): number {
  return Number(value.toPrecision(4));
}
