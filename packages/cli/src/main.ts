// Runs the `ritzfem` command from its sources.
import { run } from "./command.ts";

await run(process.argv);
