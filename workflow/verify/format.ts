import { plural, wrap } from "../base/text.js";
import { type Check, type CheckStatus, NORMALISATION } from "./check.js";
import type { Verification } from "./verify.js";

const STATUS_WIDTH = "not tested".length + 1;

function formatCheck({ name, status, detail, suspects }: Check): string[] {
  const label = (status === "fail" ? "FAIL" : status).padEnd(STATUS_WIDTH);
  const indent = " ".repeat(STATUS_WIDTH + 1);
  const lines = wrap([label, ...`${name}: ${detail}`.split(" ")], indent);
  if (suspects.length === 0) return lines;
  const steps = `the step${suspects.length > 1 ? "s" : ""} for ${suspects.join("; ")}`;
  return [
    ...lines,
    ...wrap(`Under suspicion: ${steps}.`.split(" ").with(0, `${indent}Under`), indent),
  ];
}

export function formatVerification({ model, checks, ok, false_alarm_rate }: Verification): string {
  const count = (wanted: CheckStatus): number =>
    checks.filter(({ status }) => status === wanted).length;
  const tally = [
    `${count("pass")} passed`,
    `${count("fail")} failed`,
    `${count("not tested")} not tested`,
  ];
  const isModelAtFault = checks.some(({ name }) => name === NORMALISATION);
  const advice = isModelAtFault
    ? ["Mend the model's density, and verify it again."]
    : !ok
      ? [
          `A correct sampler fails at most 1 run in ${(1 / false_alarm_rate).toLocaleString("en-US")}. ` +
            "Do not trust this one, and please report it, with the model.",
          "Meanwhile, `--without all` gives a slower sampler, which you can verify in turn.",
        ]
      : [`The false-alarm rate of a run is at most ${false_alarm_rate}.`];
  return [
    ...checks.flatMap(formatCheck),
    "",
    `${model}, ${plural(checks.length, "check")}: ${tally.join(", ")}.`,
    ...advice,
  ].join("\n");
}
