// Tells a program that owns its process how large the work is going to be, so that it can tune the process to that.

let listener: ((size: number) => void) | undefined;

export function onForecast(listen: typeof listener): void {
  listener = listen;
}

/** Says that arrays of about so many numbers are to come. */
export function forecast(size: number): void {
  listener?.(size);
}
