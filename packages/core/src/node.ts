export { type DecodeFileOptions, decodeFile } from "./stream/decode-file.ts";
export { buildFile, parseFile } from "./stream/files.ts";
export { type FileSource, openFile } from "./stream/open-file.ts";
