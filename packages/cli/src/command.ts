// The `ritzfem` command. Each subcommand is loaded only when it runs.
import { InputError, RitzfemError } from "@ritzfem/base";
import { BOUNDS_CHECK_FLAG, needsBoundsChecks } from "@ritzfem/kernels/quotas";
import { METHODS, PRECONDITIONERS } from "@ritzfem/solvers/choices";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../../package.json" with { type: "json" };

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function fraction(text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError("Expected a number between 0 and 1.");
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError("Expected a port from 0 to 65535.");
}

const SIZE = ["--size <WxH>", "of a .png picture, in pixels; the default is 1600x1200"] as const;

function pictureSize(text: string): { width: number; height: number } {
  const [, width, height] = /^(\d+)[x×](\d+)$/i.exec(text) ?? [];
  if (width) return { width: Number(width), height: Number(height) };
  throw new InvalidArgumentError("Expected a width and a height, as in 1200x800.");
}

const program = new Command("ritzfem").description("Finite-element assembly and solve").version(version).exitOverride();

/** A subcommand with the flags that say how to solve. */
function solving(name: string, storages: readonly string[]): Command {
  return program
    .command(name)
    .option("--json", "print one JSON object")
    .addOption(new Option("--storage <kind>", "matrix storage").choices(storages))
    .addOption(
      new Option("--dirichlet <method>", "how values are prescribed, if any are").choices(["penalty", "diagonal"]),
    )
    .addOption(new Option("--method <method>", "linear solver").choices(METHODS))
    .addOption(new Option("--preconditioner <kind>", "preconditioner of an iteration").choices(PRECONDITIONERS))
    .option("--tolerance <t>", "relative residual at which an iteration stops", fraction)
    .option("--threads <n>", "number of threads; by default, that of the cores within the CPU quota, up to 8", Number);
}

solving("solve", ["skyline", "band", "csr"])
  .description("solve a problem file, or an Abaqus or CalculiX deck")
  .argument("<problem>", "a .yaml, .json or .inp file")
  .option(
    "--out <file>",
    "write the result as .html, .png, .vtu, .pvtu, .pvd, .msh or .csv, or a deck's as .dat; may be repeated",
    collect,
  )
  .option("--table <file.csv>", "write the reports, with a row for each time, load step, mode or point of a sweep")
  .option(...SIZE, pictureSize)
  .option("--detailed", "in result files, give each material its own nodes and divide beams, as the page does")
  .option("--set <name=value>", "override a parameter; may be repeated", collect)
  .option("--sweep <name=values>", "solve for each value, as in h=10,100 or h=FROM:TO:COUNT; may be repeated", collect)
  .option("--checkpoint <file>", "save the state as the run goes")
  .option("--resume <file>", "go on from a checkpoint")
  .addOption(
    new Option("--engine <engine>", "where to solve: here, or under mpirun by PETSc").choices(["local", "petsc"]),
  )
  .option("--petsc <options>", 'options for PETSc, such as "-ksp_monitor -pc_type gamg"', collect)
  .action(async (file, flags) =>
    flags.engine === "petsc"
      ? (await import("./cluster.ts")).solveOnCluster(file, flags)
      : (await import("./solve.ts")).solveCommand(file, flags),
  );

solving("linsolve", ["skyline", "band", "csr", "csc", "dense", "packed", "tridiagonal"])
  .description("solve A X = B, from Matrix Market files")
  .argument("<A.mtx>", "a square matrix")
  .argument("[B.mtx]", "right-hand sides; the default is A times ones")
  .addOption(new Option("--engine <engine>", "where to solve").choices(["local"]))
  .option("--out <X.mtx>", "write the solution")
  .action(async (matrix, loads, flags) => (await import("./linsolve.ts")).linsolveCommand(matrix, loads, flags));

const mesh = program.command("mesh").description("work with mesh files");

mesh
  .command("info")
  .description("describe a mesh")
  .argument("<file>", "a mesh file")
  .option("--faces", "list the faces that can be named, with their places")
  .option("--json", "print one JSON object")
  .action(async (file, flags) => (await import("./mesh.ts")).meshInfoCommand(file, flags));

mesh
  .command("convert")
  .description("write a mesh in another format, with its groups and fields")
  .argument("<in>", "a mesh file")
  .argument("<out>", "a .msh, .vtu, .pvd, .inp or .m (OFELI) file")
  .action(async (file, out) => (await import("./mesh.ts")).meshConvertCommand(file, out));

mesh
  .command("partition")
  .description("divide a mesh, so that each rank of --engine petsc reads only its part")
  .argument("<in>", "a mesh file")
  .argument("<out>", "a .parts file")
  .requiredOption("--parts <n>", "the number of ranks", Number)
  .action(async (file, out, flags) => (await import("./cluster.ts")).partitionCommand(file, out, flags));

program
  .command("view")
  .description("look at a mesh, a result or a problem file in the browser; with no file, open the playground")
  .argument("[file]", "it is shown again whenever it changes")
  .option("--out <file>", "write one .html page that works offline, or a .png picture, and serve nothing")
  .option(...SIZE, pictureSize)
  .option(
    "--port <n>",
    "the port on 127.0.0.1; by default, any free one, and 7489 first for the playground",
    portNumber,
  )
  .action(async (file, flags) => (await import("./view.ts")).viewCommand(file, flags));

/** Does what the words of a command line say, and sets the status of the process. */
export async function run(words: readonly string[]): Promise<void> {
  try {
    if (needsBoundsChecks()) await (await import("./restart.ts")).restartWith(BOUNDS_CHECK_FLAG);
    else await program.parseAsync(words);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      const outOfMemory = error instanceof RangeError && /allocat|memory|array length/i.test(error.message);
      if (!(error instanceof RitzfemError || outOfMemory)) throw error;
      console.error(
        outOfMemory ? `The problem is too large for the memory at hand (${error.message}).` : error.message,
      );
      process.exitCode = error instanceof InputError ? 2 : 1;
    }
  }
}
