import { UserError } from "./user-error.js";

export function checkWhole(option: string, value: number, smallest: number): void {
  if (Number.isSafeInteger(value) && value >= smallest) return;
  throw new UserError(
    `--${option} cannot be ${value}.`,
    `Give a whole number of at least ${smallest}.`,
  );
}
