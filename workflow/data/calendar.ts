import { DAY, parseDate, type Moment } from "./dates/iso.js";
import { commonest, stepsOf } from "./tally.js";

/** A calendar is judged by its latest dates, since a series may have changed its frequency. */
const DATES_JUDGED = 60;
const TIMES_JUDGED = 5000;
/** Holidays and gaps may spoil the rest of the steps. */
const REGULAR_SHARE = 0.8;
/** A weekend and a holiday move the first or last working day of a month by up to this many days. */
const MOST_DAYS_SHIFTED = 4;
const TIME = /^(.{10})([T ])(\d\d?:\d\d)(:\d\d(\.\d+)?)?(.*)$/;

interface Calendar {
  /** Such as "weekdays", "monthly" or "every 5 minutes". */
  frequency: string;
  /** The date so many steps after the last, spelled as that one is. */
  after(steps: number): string;
}

/** The pattern of some rising dates, or undefined if they have none. */
export function calendarOf(dates: readonly string[]): Calendar | undefined {
  const texts = dates.slice(-TIMES_JUDGED);
  const moments = texts.flatMap((text) => parseDate(text) ?? []);
  if (moments.length < Math.max(1, texts.length)) return undefined;
  const precision = (moment: Moment): number => Math.min(4, moment.fields.length);
  const last = precision(moments[moments.length - 1]);
  if (last === 4) return intraday(texts, moments);
  const recent = moments.slice(-DATES_JUDGED);
  if (recent.some((moment) => precision(moment) !== last)) return undefined;
  if (last === 3) return byDay(recent);
  if (last === 2) return byMonth(recent, (month) => spellDay(firstDayOf(month)).slice(0, -3));
  const years = recent.map(({ fields }) => fields[0]);
  return stepping(years, (step) => every(step, "year", "yearly"), String);
}

/** Goes on by the usual step between positions, if the other steps are gaps of several such. */
function stepping(
  positions: readonly number[],
  name: (step: number) => string,
  spell: (position: number) => string,
): Calendar | undefined {
  const steps = stepsOf(positions);
  if (steps.length === 0) return undefined;
  const { value: step, share } = commonest(steps);
  if (share < REGULAR_SHARE || steps.some((each) => each <= 0 || each % step !== 0))
    return undefined;
  const last = positions[positions.length - 1];
  return { frequency: name(step), after: (count) => spell(last + count * step) };
}

export function every(count: number, unit: string, single: string = `every ${unit}`): string {
  return count === 1 ? single : `every ${count} ${unit}s`;
}

// Days are counted from 1970-01-01, a Thursday, and months from the year 0.

function monthOf({ fields: [year, month] }: Moment): number {
  return 12 * year + month - 1;
}

function firstDayOf(month: number): number {
  return new Date(0).setUTCFullYear(0, month, 1) / DAY;
}

function spellDay(day: number): string {
  return new Date(day * DAY).toISOString().split("T")[0];
}

/** From 0 for Monday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

export function isWeekday(day: number): boolean {
  return weekdayOf(day) < 5;
}

function nearestWeekday(day: number, direction: 1 | -1): number {
  while (!isWeekday(day)) day += direction;
  return day;
}

export function nameOfMonths(step: number): string {
  if (step % 12 === 0) return every(step / 12, "year", "yearly");
  return step === 3 ? "quarterly" : every(step, "month", "monthly");
}

export function nameOfDays(step: number): string {
  return step % 7 === 0 ? every(step / 7, "week", "weekly") : every(step, "day", "daily");
}

function byMonth(moments: Moment[], spell: (month: number) => string): Calendar | undefined {
  return stepping(moments.map(monthOf), nameOfMonths, spell);
}

function byDay(moments: Moment[]): Calendar | undefined {
  const days = moments.map(({ instant }) => instant / DAY);
  const dayIn = placeInMonth(moments, days);
  return (
    (dayIn && byMonth(moments, (month) => spellDay(dayIn(month)))) ??
    byWeekday(days) ??
    stepping(days, nameOfDays, spellDay) ??
    stepping(onUsualWeekday(days), nameOfDays, spellDay)
  );
}

/** The day that these dates take in any month, if they keep to one. */
function placeInMonth(moments: Moment[], days: number[]): ((month: number) => number) | undefined {
  const lastDayOf = (month: number): number => firstDayOf(month + 1) - 1;
  const latest = Math.max(...moments.map(({ fields }) => fields[2]));
  const misses = (rule: (month: number) => number): number[] =>
    moments.map((moment, at) => Math.abs(rule(monthOf(moment)) - days[at]));
  const exact = [
    lastDayOf,
    (month: number): number => Math.min(firstDayOf(month) + latest - 1, lastDayOf(month)),
  ];
  const working = [
    (month: number): number => nearestWeekday(lastDayOf(month), -1),
    (month: number): number => nearestWeekday(firstDayOf(month), 1),
  ];
  return (
    exact.find((rule) => misses(rule).every((miss) => miss === 0)) ??
    working.find((rule) => {
      const all = misses(rule);
      const hits = all.filter((miss) => miss === 0).length;
      return 2 * hits > all.length && Math.max(...all) <= MOST_DAYS_SHIFTED;
    })
  );
}

/** Dates that have passed over a weekend, and never fallen on one. */
function byWeekday(days: number[]): Calendar | undefined {
  const weeks = days.map((day) => Math.floor((day + 3) / 7));
  if (!days.every(isWeekday) || weeks[0] === weeks[weeks.length - 1]) return undefined;
  const positions = days.map((day, at) => 5 * weeks[at] + weekdayOf(day));
  if (commonest(stepsOf(positions)).value !== 1) return undefined;
  const spell = (position: number): string => {
    const week = Math.floor(position / 5);
    return spellDay(7 * week - 3 + position - 5 * week);
  };
  return stepping(positions, () => "weekdays", spell);
}

/** Undoes the holidays that move a weekly date by a day or two. */
function onUsualWeekday(days: number[]): number[] {
  const { value: usual, share } = commonest(days.map(weekdayOf));
  if (share < REGULAR_SHARE) return days;
  return days.map((day) => day + ((usual - weekdayOf(day) + 10) % 7) - 3);
}

function intraday(texts: string[], moments: Moment[]): Calendar | undefined {
  const [, day, separator, time, seconds = "", , zone] = TIME.exec(texts[texts.length - 1])!;
  const instants = moments.map(({ instant }) => Math.round(instant));
  const shift = parseDate(`${day}T${time}${seconds}`)!.instant - instants[instants.length - 1];
  const hasFraction = instants.some((instant) => instant % 1000 !== 0);
  const hasSeconds = moments.some(({ fields }) => fields.length === 6);
  const spell = (instant: number): string => {
    const [date, clock] = new Date(Math.round(instant + shift)).toISOString().split("T");
    return date + separator + clock.slice(0, hasFraction ? 12 : hasSeconds ? 8 : 5) + zone;
  };
  const steps = stepsOf(instants);
  const isUnbroken = steps.every((step) => step === steps[0] && step < DAY);
  return (
    (isUnbroken ? undefined : bySession(texts, separator, zone)) ??
    stepping(instants.slice(-DATES_JUDGED), nameOfInterval, spell)
  );
}

export function nameOfInterval(milliseconds: number): string {
  if (milliseconds % 3_600_000 === 0) return every(milliseconds / 3_600_000, "hour", "hourly");
  if (milliseconds % 60_000 === 0) return every(milliseconds / 60_000, "minute");
  return every(milliseconds / 1000, "second");
}

/** The same times on every day, such as a market's hours, and days that have a calendar. */
function bySession(texts: string[], separator: string, zone: string): Calendar | undefined {
  const timesByDay = new Map<string, string[]>();
  for (const text of texts) {
    const [, day, , time, seconds = ""] = TIME.exec(text) ?? [];
    if (day === undefined) return undefined;
    if (!timesByDay.has(day)) timesByDay.set(day, []);
    timesByDay.get(day)?.push(time + seconds);
  }
  const days = calendarOf([...timesByDay.keys()]);
  if (!days) return undefined;
  const sessions = [...timesByDay.values()];
  const usual = sessions.reduce((most, each) => (each.length >= most.length ? each : most));
  // The first and last days may have been cut short.
  const whole = sessions.slice(1, -1);
  const alike = whole.filter((each) => each.join() === usual.join()).length;
  const isKnown = sessions.flat().every((time) => usual.includes(time));
  if (!isKnown || alike < REGULAR_SHARE * whole.length) return undefined;
  const last = usual.indexOf(sessions[sessions.length - 1].at(-1)!);
  return {
    frequency: usual.length > 1 ? `${usual.length} times a day, ${days.frequency}` : days.frequency,
    after(steps) {
      const later = Math.floor((last + steps) / usual.length);
      const day = later === 0 ? texts[texts.length - 1].slice(0, 10) : days.after(later);
      return day + separator + usual[(last + steps) % usual.length] + zone;
    },
  };
}
