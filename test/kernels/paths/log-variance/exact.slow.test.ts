import { holdToExact } from "../../../exact/harness.js";
import { SLOW } from "./cases.js";

holdToExact(SLOW);
