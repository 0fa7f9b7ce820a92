// A page that is left cannot wait for IndexedDB. So the texts that were still on their way there go to localStorage, which
// takes them at once, and the next page takes them from there.

const PREFIX = "ritzfem draft ";

export interface Draft {
  readonly id: string;
  readonly name: string;
  readonly text: string;
  /** The names and sizes of all its files. */
  readonly awaited: readonly [string, number][];
  /** Whether it was to be written, and not deleted. */
  readonly stays: boolean;
  /** The times of the stored versions that it follows from. Any other version is another tab's. */
  readonly follows: readonly number[];
}

export function leaveDraft(draft: Draft): void {
  try {
    localStorage.setItem(PREFIX + draft.id, JSON.stringify(draft));
  } catch {
    // The page is going, so there is nobody to tell.
  }
}

export function takeDrafts(): Draft[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => {
      const text = localStorage.getItem(key) as string;
      localStorage.removeItem(key);
      return JSON.parse(text);
    });
  } catch {
    return [];
  }
}
