import { builtInForm as form } from "@ritzfem/forms/internal";
import { I1, rubber } from "./rubber.ts";

export const yeoh = rubber({
  title: "Yeoh",
  keys: ["c10", "c20", "c30"],
  shearModulus: ({ of }) => form`2 * ${of("c10")}`,
  energy: ({ of }) =>
    form`${of("c10")} * (${I1} - 3) + ${of("c20", form`0`)} * (${I1} - 3)^2 + ${of("c30", form`0`)} * (${I1} - 3)^3`,
});
