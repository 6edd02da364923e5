// For `readBack`, writers note the size of each field and the branch of each choice, and readers compare theirs.
// Equal notes mean equal positions, so nothing is noted of what has a fixed width.

/** What is noted of a codec. */
export interface Role {
  /** By default, the bytes that it takes. */
  measure?(result: unknown): number;
  /** Where it takes no space it leaves no note. */
  vanishes?: boolean;
  /** It stands for the value supplied, so it must not drop one. */
  keepsValue?: boolean;
  /** It is checked even in a build that did not ask for that, and this is then said of a difference. */
  doubt?: string;
}

/** The notes of one build, and what a parse has found of them. */
export class Audit {
  /** In the order in which codecs start. Each has a measure, and in its low byte how many notes its parts left. */
  notes: number[] = [];
  /** The first note that differs, unless the parse has backed off from it; else -1. */
  wrongAt = -1;
  wrongRole: Role | undefined;
  /** How many differences there have been, and which of them is to fail, in a parse that looks for its path. */
  differences = 0;
  failAt = -1;
  /** The notes of the codecs that users' functions have built, by place. Such a function need not parse them again. */
  inside: Map<string, [codec: object, notes: number[]]> | undefined;
}
