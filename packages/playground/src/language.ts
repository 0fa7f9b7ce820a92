// What the editor and the forms know of problem files. The build works it out, so that the page needs no solver's code.
import { FUNCTIONS } from "@ritzfem/forms/internal";
import { jsonSchema } from "@ritzfem/input/internal";

export default { schema: jsonSchema(), functions: [...FUNCTIONS.keys()] };
