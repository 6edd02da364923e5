import { demand } from "../base/demand.ts";
import { isCodePage } from "../base/encodings.ts";
import type { NarrowEncoding, Settings } from "../base/public-types.ts";
import { type Env, envWith, type Facts } from "./env.ts";

/** Checks users' settings and gives the facts that they stand for. */
export function factsOf({ order, arch, encoding }: Settings): Partial<Facts> {
  const facts: Partial<Facts> = {};
  if (order !== undefined) {
    demand(order === "big" || order === "little", 'order "big" or "little"', order);
    facts.little = order === "little";
  }
  if (arch !== undefined) {
    const wide = /^(x|x86_|amd|arm|aarch|mips|ppc|riscv|wasm)?64$/.test(`${arch}`);
    demand(
      wide || /^(x86|arm|mips|ppc|(ia|riscv|wasm)?32)$/.test(`${arch}`),
      "arch 32, 64 or a known name",
      arch,
    );
    facts.arch = wide ? 64 : 32;
    facts.maxAlignment = arch === "x86" || arch === "ia32" ? 4 : 16;
  }
  if (encoding !== undefined) {
    const known =
      typeof encoding === "string" ? /^(utf-8|latin1|ascii)$/.test(encoding) : isCodePage(encoding);
    demand(known, 'encoding "utf-8", "latin1" or "ascii", or a codePage', encoding);
    facts.encoding = encoding as NarrowEncoding;
  }
  return facts;
}

/** `env` with users' settings applied. */
export function withSettings(env: Env, settings: Settings): Env {
  return envWith(env, factsOf(settings));
}
