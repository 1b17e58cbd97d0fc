import { describe, expect, it } from "vitest";
import { loadSampler } from "../../../../workflow/compile/compile.js";
import { datasetFor } from "../../../../workflow/data/dataset.js";
import { inProcessExecutor } from "../../../../workflow/run/executor.js";
import { taskExecutor } from "../../../../workflow/executors/task-chains.js";
import { threadRunner } from "../../../../workflow/executors/task-threads.js";
import { loadModel, loadTable } from "../../../../workflow/inputs/load.js";
import { fitRun } from "../../../../workflow/fit/fit-run.js";
import { withDefaults } from "../../../../workflow/run/sampling-options.js";
import { workspace } from "../../../cli/stickle.js";
import { DATA, FIXED, MODEL } from "../../resume/cases.js";
import { filesIn } from "../../resume/files.js";

const { path } = workspace();

describe("chains as tasks on worker threads", () => {
  it("write the files of resident chains, though a large spool ends each task early", async () => {
    const { module, code } = await loadSampler(loadModel(MODEL), {});
    const dataset = datasetFor(module.description, await loadTable(DATA, {}), {});
    const options = withDefaults(FIXED, 1, dataset.data);
    const request = { module, dataset, options, version: "0", samplerFiles: {} };
    const threads = threadRunner(1);
    let tasks = 0;
    const run = (sampler, task, onProgress) => (tasks++, threads.run(sampler, task, onProgress));
    const openRunner = () => ({ ...threads, run });
    const executor = taskExecutor({ module, code, openRunner, spoolBytes: 5000 });

    await fitRun({ ...request, folder: path("tasks"), executor });
    await fitRun({ ...request, folder: path("resident"), executor: inProcessExecutor(module) });
    expect(tasks).toBeGreaterThan(2 * options.chains);
    expect(filesIn(path("tasks"))).toEqual(filesIn(path("resident")));
  });
});
