// What the hand-written parser and builder both know of the format.

export const MAGIC = "NIBArchive";
export const HEADER_SIZE = 50;
