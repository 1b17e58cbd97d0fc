import { sideOf } from "../../../distributions/structured.js";
import type { OwnSharesStep } from "../../../plan/rules/weights/own-shares.js";
import { array, at } from "../../../term/algebra.js";
import type { Code } from "../../code.js";
import { offsetOf } from "../../../graph/layout.js";

export function writeOwnSharesStep(code: Code, { weights, priors }: OwnSharesStep): void {
  const { unit } = code;
  const arrays = `${unit.identifier(weights)}, ${unit.logIdentifier(weights)}`;
  for (const prior of priors) {
    const source = prior.binders.map(at);
    code.loop(prior, () => {
      const args = code.list(
        offsetOf(weights, source),
        array(prior.args.mass),
        sideOf(prior),
        ...source,
      );
      code.line(`${unit.use("drawOwnShare")}(random, ${arrays}, ${args});`);
    }, [weights]);
  }
}
