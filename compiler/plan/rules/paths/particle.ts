import { contributionOf } from "../../../analyse/blanket.js";
import type { Factor } from "../../../graph/graph.js";
import { local } from "../../../term/algebra.js";
import { type Term, type Variable, newBinder } from "../../../term/term.js";
import { subterms } from "../../../term/traverse.js";
import { type Planning, readsOf } from "../../planning.js";
import type { ParticleStep } from "../../step.js";
import { pathFactorsOf, withPathAt } from "./path-factors.js";

const VALUES: readonly Term[] = [local("value"), local("previous")];

/** Particle Gibbs with ancestor sampling (Lindsten, Jordan and Schön 2014) for a Markov path. */
export function particleStep(
  { graph, off }: Planning,
  variable: Variable,
): ParticleStep | undefined {
  if (off.has("particle") || variable.axes.length !== 1 || variable.axes[0] !== graph.rows)
    return undefined;
  const row = newBinder(graph.rows, graph.rows.name);
  const found = pathFactorsOf(graph, variable, row);
  if (!Array.isArray(found) || found.some(({ lags }) => lags[0] > 1)) return undefined;
  const own = found.filter(({ factor }) => factor.variable === variable);
  if (
    !own.some(({ lags }) => lags.length === 2) ||
    own.some(({ factor }) => !factor.family.runtimeArgs)
  )
    return undefined;

  const factors = found.map(({ factor }) => withPathAt(factor, variable, row, VALUES));
  const priors = factors.filter((factor) => factor.variable === variable);
  const varies = (term: Term): boolean =>
    subterms([term]).some((part) => VALUES.some(({ key }) => key === part.key));
  const parts = (some: Factor[]): ParticleStep["weight"] =>
    some.flatMap((factor) => contributionOf(factor, varies));
  return {
    kind: "particle",
    subjects: [variable.name],
    kernel: "particle Gibbs with ancestor sampling",
    reason: "it is a continuous latent path",
    reads: readsOf(
      graph,
      found.map(({ factor }) => factor),
    ),
    writes: [variable],
    integratesOut: [],
    audited: true,
    variable,
    row,
    priors,
    transition: parts(priors),
    weight: parts(factors.filter((factor) => !priors.includes(factor))),
  };
}
