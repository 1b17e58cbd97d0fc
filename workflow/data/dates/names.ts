const DATE_WORDS = /^(date|dates|datetime|timestamp|caldt|datum|fecha|yyyymm|yyyymmdd)$/;
const PERIOD_WORDS = /^(time|period|day|week|month|quarter|year|yearmonth|ym|jahr|monat)$/;

function wordsOf(name: string): string[] {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter(Boolean);
}

/** As `DATE`, `observation_date` and `TradeDate` do. */
export function namesDate(name: string): boolean {
  return wordsOf(name).some((word) => DATE_WORDS.test(word));
}

/** Also `month` and `TIME_PERIOD`, which may as well hold plain numbers; not `cases per day`. */
export function namesTime(name: string): boolean {
  const words = wordsOf(name);
  return namesDate(name) || (words.length > 0 && words.every((word) => PERIOD_WORDS.test(word)));
}
