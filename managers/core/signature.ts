/** A register, and what a chip of one type has in it. */
export interface Mark {
  register: number;
  /** Up to four bytes, taken as a number with the first byte highest. Default 1. */
  length?: number;
  /** Default: every bit. */
  mask?: number;
  /** The value, or each that it may have. */
  value: number | readonly number[];
}

/** How `flatsat scan` knows a chip, and what it then writes in the board file. */
export interface Signature {
  /** All must match. Reading them must change nothing, so none may be a flag that clears, or an output. */
  marks: readonly Mark[];
  /** Why a match is only a guess. Absent if the marks include an identity register. */
  doubt?: string;
  /** What the user should confirm, though the identity is sure. */
  confirm?: string;
  /** For each required setting: a stand-in that lets the file load, and what belongs there. */
  placeholders?: Readonly<Record<string, { value: string | number; meaning: string }>>;
}
