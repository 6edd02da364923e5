import { CodecError } from "../base/errors.ts";

/** The class for `name` to extend. Where the platform has none, importing must still work, so only `new` fails. */
export function transformStreamFor(name: string): typeof TransformStream {
  class Missing {
    constructor() {
      throw new CodecError(
        `${name} needs the global TransformStream, which was missing when it was imported`,
      );
    }
  }
  return globalThis.TransformStream ?? Missing;
}
