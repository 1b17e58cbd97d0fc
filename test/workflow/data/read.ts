import { readDataset, type DataOptions } from "../../../workflow/data/dataset.js";
import { parseBytes } from "../../../workflow/data/file/text.js";
import { formatIn, type FileFormat } from "../../../workflow/data/format.js";
import { UserError } from "../../../workflow/base/user-error.js";
import { modelWith } from "./describe-model.js";

export type Options = DataOptions & FileFormat;

export const plain = modelWith([{}]);

export function read(content: string | Uint8Array, options: Options = {}, model = plain) {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return readDataset(parseBytes(bytes, "f.csv", formatIn(options)), model, options);
}

export function valuesOf(content: string | Uint8Array, options: Options = {}, model = plain) {
  return Array.from(read(content, options, model).data.series.y.values);
}

export function messageOf(error: unknown): string {
  if (error instanceof UserError) return `${error.message} ${error.hint}`;
  throw error;
}

export function refusal(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    return messageOf(error);
  }
  return "accepted";
}
