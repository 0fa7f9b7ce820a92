export { type Form, form, type PointFunction, parseForm, type Quantities, type Quantity } from "./form.ts";
