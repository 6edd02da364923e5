import type { Arch, Callback, Codec, Context } from "@cp/core";
import { codec, nodeOf } from "@cp/core/kit";
import { withSetting } from "./with-setting.ts";

/**
 * Sets the width of `sizeT`, `ssizeT` and `voidPtr` for everything inside.
 * @example withArch((ctx) => (ctx.class === 1 ? 32 : 64), ElfHeader);
 */
export function withArch<O, I, M extends string, T extends string, C = Context, S = unknown>(
  arch: Arch | Callback<Arch, C>,
  inner: Codec<O, I, M, T, NoInfer<C>, S>,
): Codec<O, I, M, T, C, S> {
  return codec(withSetting("arch", arch, nodeOf(inner), [32, 64, "x86"]));
}
