import { ARGUMENT_MESSAGES } from "./messages/arguments.js";
import { DECLARATION_MESSAGES } from "./messages/declarations.js";
import { DEPENDENCE_MESSAGES } from "./messages/dependence.js";
import { KEY_MESSAGES } from "./messages/keys.js";
import { NAME_MESSAGES } from "./messages/names.js";
import { SHAPE_MESSAGES } from "./messages/shapes.js";
import { SUPPORT_MESSAGES } from "./messages/supports.js";
import { TEXT_MESSAGES } from "./messages/text.js";
import { TRANSFORM_MESSAGES } from "./messages/transforms.js";

export { listOf } from "./messages/wording.js";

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
