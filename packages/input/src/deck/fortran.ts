// Numbers as Fortran prints them, each in 14 columns. Values too small for two digits of exponent are printed as zero.

/** As 1.234567E+00. */
export function exponential(value: number): string {
  const text = (Math.abs(value) < 1e-98 ? 0 : value).toExponential(6);
  const mark = value <= -1e-98 ? 9 : 8;
  return `${text.slice(0, mark)}E${text[mark + 1]}${text.slice(mark + 2).padStart(2, "0")}`.padStart(14);
}

/** As 0.1234567E+01. */
export function fraction(value: number): string {
  return exponential(10 * value).replace(/ (-?)(\d)\./, (_, sign, digit) => `${sign}0.${digit}`);
}
