import { builtInForm as form } from "@ritzfem/forms/internal";
import { I1, I2, rubber } from "./rubber.ts";

export const mooneyRivlin = rubber({
  title: "Mooney–Rivlin",
  keys: ["c10", "c01"],
  shearModulus: ({ of }) => form`2 * (${of("c10")} + ${of("c01", form`0`)})`,
  energy: ({ of }) => form`${of("c10")} * (${I1} - 3) + ${of("c01", form`0`)} * (${I2} - 3)`,
});
