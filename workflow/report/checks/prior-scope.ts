import { REQUIREMENT } from "../../../compiler/distributions/structured.js";
import { ancestorsOf } from "../../../compiler/graph/dependence.js";
import type { PlannedModel } from "../../../compiler/index.js";
import type { Variable } from "../../../compiler/term/term.js";
import { hasKind } from "../../run/layout.js";

/** What can be drawn from a model's prior, and how. */
interface PriorScope {
  improper: string[];
  /** Quantities that rest on an improper prior, or share a requirement with one that does. */
  behindImproper: Set<string>;
  /** Quantities whose distribution depends on the modelled data. */
  behindData: Set<string>;
  hasRequirements: boolean;
  /** What a simulation of these quantities should leave alone. None of them rests on it. */
  heldFor(wanted: readonly string[]): Set<string>;
}

export function priorScope({ plan: { graph }, description }: PlannedModel): PriorScope {
  const { quantities } = description;
  const namesBehind = (variables: Iterable<Variable>): string[] =>
    [...ancestorsOf(graph, variables)].map(({ name }) => name);
  const ancestors = new Map(
    quantities.map(({ name }) => {
      const own = graph.latents.filter((variable) => variable.name === name);
      const definition = graph.definitions.find((one) => one.name === name);
      return [name, namesBehind([...own, ...(definition?.value.body.variables ?? [])])];
    }),
  );
  const requirements = graph.factors
    .filter(({ family }) => family === REQUIREMENT)
    .map(({ value }) => namesBehind(value.body.variables));

  /** A requirement reweights all that is behind it, so it passes a dependence upwards too. */
  const affectedBy = (sources: readonly string[]): Set<string> => {
    const affected = new Set(sources);
    const isAffected = (names: readonly string[]): boolean =>
      names.some((one) => affected.has(one));
    for (let size = -1; size < affected.size;) {
      size = affected.size;
      for (const [name, behind] of ancestors) if (isAffected(behind)) affected.add(name);
      for (const behind of requirements.filter(isAffected))
        for (const name of behind) if (drawn.includes(name)) affected.add(name);
    }
    return affected;
  };
  const withRole = (wanted: string): string[] =>
    quantities.filter(({ role }) => role === wanted).map(({ name }) => name);
  const drawn = withRole("drawn");
  const improper = quantities.filter((one) => one.improper).map(({ name }) => name);
  const followers = quantities.filter((one) => one.followsData).map(({ name }) => name);
  const behindImproper = affectedBy(improper);
  const behindData = affectedBy([...withRole("data"), ...followers]);
  return {
    improper,
    behindImproper,
    behindData,
    hasRequirements: requirements.length > 0,
    heldFor(wanted) {
      const needed = new Set([
        ...wanted.flatMap((name) => ancestors.get(name) ?? []),
        ...requirements.flat(),
      ]);
      // A path that nothing needs would only cost time, and might overflow.
      const idle = quantities.filter(
        ({ name, axes }) =>
          !needed.has(name) && axes.some((axis) => hasKind(description, axis, "rows")),
      );
      return new Set([...behindImproper, ...behindData, ...idle.map(({ name }) => name)]);
    },
  };
}
