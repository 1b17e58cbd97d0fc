import { plural } from "../../base/text.js";
import {
  every,
  isWeekday,
  nameOfDays,
  nameOfInterval,
  nameOfMonths,
  weekdayOf,
} from "../calendar.js";
import { commonest, stepsOf } from "../tally.js";
import { DAY, midnightOf, type Moment } from "./iso.js";

/** The usual step of some sequences of rising dates, and where they skip some. */
export interface Spacing {
  /** Such as "monthly", "weekdays" or "irregular". */
  frequency: string;
  /** Each gap lies before `row`, which counts through all the sequences. */
  gaps: { row: number; steps: number }[];
}

/** A way to count time in which the rows would be evenly spaced. */
interface Scale {
  positionOf(moment: Moment): number;
  name(step: number): string;
  /** Whether so many absent steps are only a holiday or a night. */
  isExpected?(absent: number, before: Moment, after: Moment): boolean;
}

/** A series is regular if at least this share of its steps are the usual one. */
const REGULAR_SHARE = 0.5;
/** Markets close for up to this many weekdays on end. */
const LONGEST_HOLIDAY = 4;
const SHORTEST_MONTH = 28;
/** The clocks going forward shorten a day by an hour. */
const SHORTEST_DAY = DAY - 3_600_000;

const monthOf = ({ fields }: Moment): number => 12 * fields[0] + (fields[1] ?? 1);
const dayOf = ({ fields }: Moment): number => midnightOf(fields[0], fields[1], fields[2]) / DAY;

function stepsWithin(sequences: Moment[][], positionOf: Scale["positionOf"]): number[] {
  const steps = sequences.map((moments) => stepsOf(moments.map(positionOf)));
  return steps.length === 1 ? steps[0] : steps.flat();
}

/** Undefined if no sequence has two rows. */
export function spacingOf(sequences: Moment[][]): Spacing | undefined {
  if (sequences.every((moments) => moments.length < 2)) return undefined;
  const scale = scaleOf(sequences);
  const steps = stepsWithin(sequences, scale.positionOf);
  const { value: usual, share } = commonest(steps);
  if (share < REGULAR_SHARE || usual <= 0) return { frequency: "irregular", gaps: [] };
  // With two steps, the shorter is the usual one and the longer a gap.
  const step = steps.length === 2 ? Math.max(1, Math.min(...steps)) : usual;
  const gaps: Spacing["gaps"] = [];
  let [first, next] = [0, 0];
  for (const moments of sequences) {
    for (let at = 1; at < moments.length; at++) {
      const absent = Math.round(steps[next++] / step) - 1;
      if (absent > 0 && !scale.isExpected?.(absent, moments[at - 1], moments[at]))
        gaps.push({ row: first + at, steps: absent });
    }
    first += moments.length;
  }
  return { frequency: scale.name(step), gaps };
}

function scaleOf(sequences: Moment[][]): Scale {
  const months: Scale = { positionOf: monthOf, name: nameOfMonths };
  const { length: precision } = sequences.find((moments) => moments.length > 0)![0].fields;
  if (precision < 3) return months;
  const instantOf = ({ instant }: Moment): number => Math.round(instant);
  const usual = commonest(stepsWithin(sequences, instantOf)).value;
  if (usual < SHORTEST_DAY) {
    return {
      positionOf: instantOf,
      name: nameOfInterval,
      isExpected: (_, before, after) => dayOf(before) !== dayOf(after),
    };
  }
  const days = Math.round(usual / DAY);
  if (days >= SHORTEST_MONTH && stepsWithin(sequences, monthOf).every((step) => step > 0))
    return months;
  const passesWeekend = (moments: Moment[]): boolean =>
    moments.length > 1 &&
    dayOf(moments.at(-1)!) - dayOf(moments[0]) + weekdayOf(dayOf(moments[0])) > 6;
  const isWorking =
    days <= 3 &&
    sequences.some(passesWeekend) &&
    sequences.every((moments) => moments.every((moment) => isWeekday(dayOf(moment))));
  if (!isWorking) return { positionOf: dayOf, name: nameOfDays };
  return {
    positionOf(moment) {
      const day = dayOf(moment);
      return 5 * Math.floor((day + 3) / 7) + weekdayOf(day);
    },
    name: (step) => every(step, "weekday", "weekdays"),
    isExpected: (absent) => absent <= LONGEST_HOLIDAY,
  };
}

/** The share of a regular calendar that these days fill, from the first to the last. */
export function fullnessOf(moments: readonly Moment[]): number {
  const distinct = [...new Map(moments.map((one) => [one.instant, one])).values()];
  if (distinct.length < 3) return 1;
  const sequences = [distinct.sort((a, b) => a.instant - b.instant)];
  const steps = stepsWithin(sequences, scaleOf(sequences).positionOf);
  const shortest = steps.reduce((a, b) => Math.min(a, b));
  return (shortest * steps.length) / steps.reduce((sum, step) => sum + step);
}

/** `names` are the dates of the rows. */
export function warnOfGaps({ frequency, gaps }: Spacing, names: readonly string[]): string[] {
  if (gaps.length === 0) return [];
  const { row, steps } = gaps.reduce((a, b) => (b.steps > a.steps ? b : a));
  const which = gaps.length === 1 ? "a gap:" : `${plural(gaps.length, "gap")}. The longest is`;
  return [
    `The dates (${frequency}) have ${which} ${plural(steps, "row")} between ${names[row - 1]} and ${names[row]}. ` +
      "The model takes the rows on either side as neighbours; to have it infer what lies between, give those dates a row with a missing value.",
  ];
}
