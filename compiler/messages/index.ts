import { ARGUMENT_MESSAGES } from "./arguments.js";
import { DECLARATION_MESSAGES } from "./declarations.js";
import { DEPENDENCE_MESSAGES } from "./dependence.js";
import { KEY_MESSAGES } from "./keys.js";
import { NAME_MESSAGES } from "./names.js";
import { SHAPE_MESSAGES } from "./shapes.js";
import { SUPPORT_MESSAGES } from "./supports.js";
import { TEXT_MESSAGES } from "./text.js";
import { TRANSFORM_MESSAGES } from "./transforms.js";

export { listOf } from "./wording.js";

/** Every message of the compiler. A key, in dashed form, is the message's stable code. */
export const MESSAGES = {
  ...TEXT_MESSAGES,
  ...NAME_MESSAGES,
  ...ARGUMENT_MESSAGES,
  ...DECLARATION_MESSAGES,
  ...SHAPE_MESSAGES,
  ...TRANSFORM_MESSAGES,
  ...SUPPORT_MESSAGES,
  ...DEPENDENCE_MESSAGES,
  ...KEY_MESSAGES,
};

export type MessageName = keyof typeof MESSAGES;
