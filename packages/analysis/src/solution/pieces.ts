// The real arrays that a complex field is given as.
import { inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";

/** By the endings of their titles. */
export const PIECES: Readonly<Record<string, (value: Form) => Form>> = {
  real: (value) => form`real(${value})`,
  imag: (value) => form`imag(${value})`,
  abs: (value) => form`norm(${value})`,
};

/** The name of the field that an array is of, and which of the pieces the array holds, if any. */
export function sourceOf(title: string): { name: string; piece?: string } {
  const [, name, piece] = /^(.*?)(?:\.(real|imag|abs))?$/s.exec(title) as RegExpExecArray;
  return { name, piece };
}

/** A real value under its own name, or the pieces of a complex one. */
export function piecesOf(mesh: Mesh, name: string, value: Form): [title: string, piece: Form][] {
  if (!inspect(mesh, value).complex) return [[name, value]];
  return Object.entries(PIECES).map(([piece, take]) => [`${name}.${piece}`, take(value)]);
}
