import { holdToExact } from "../../../exact/harness.js";
import { LONGER } from "./cases.js";

holdToExact(LONGER);
holdToExact({
  "the steered mixture, by generic kernels": {
    ...LONGER["a mixture that a covariate steers, with a fraction for each element"],
    off: ["all"],
  },
});
