import { holdToExact } from "../../../exact/harness.js";
import { THOROUGH } from "./cases.js";

holdToExact(THOROUGH);
