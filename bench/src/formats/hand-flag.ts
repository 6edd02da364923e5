import { invalid } from "./hand-kit.ts";

/** `mask` for true and 0 for false. Anything else is refused, as our `boolean` refuses it. */
export function flag(value: boolean | undefined, mask: number): number {
  return value === true ? mask : value === false ? 0 : invalid("flag");
}
