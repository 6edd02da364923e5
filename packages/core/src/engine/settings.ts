import { demand, optionsOf } from "../base/demand.ts";
import type { Limits, Options, Settings } from "../base/public-types.ts";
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
  }
  if (encoding !== undefined) {
    demand(/^(utf-8|latin1|ascii)$/.test(encoding), 'encoding "utf-8", "latin1" or "ascii"', encoding);
    facts.encoding = encoding;
  }
  return facts;
}

/** `env` with users' settings applied. */
export function withSettings(env: Env, settings: Settings): Env {
  return envWith(env, factsOf(settings));
}

const OPTIONS = "context order arch encoding limits offset exact resync onSkip";

function isLimit(limit: unknown): boolean {
  return limit === undefined || (typeof limit === "number" && limit >= 0);
}

function checkLimits(limits: Limits): void {
  let usual = limits.constructor === Object;
  for (const key in limits) {
    usual &&=
      (key === "depth" || key === "steps" || key === "frameSize" || key === "outputSize") &&
      isLimit(limits[key]);
  }
  if (usual) return;
  for (const limit of Object.values(optionsOf(limits, "depth steps frameSize outputSize")))
    demand(isLimit(limit), "a number from 0 as a limit", limit);
}

/**
 * Refuses a misspelt option, which would give a wrong value in silence. One object of options may serve a parse,
 * a build and a decoder.
 */
export function checkCallOptions(options: Options): void {
  for (const key in options) {
    // Comparing is several times as fast as a look-up.
    const known =
      key === "context" ||
      key === "order" ||
      key === "exact" ||
      key === "offset" ||
      key === "encoding" ||
      key === "limits" ||
      key === "arch" ||
      key === "resync" ||
      key === "onSkip";
    if (!known) optionsOf(options, OPTIONS);
  }
  if (options.limits) checkLimits(options.limits);
}

/** `env` with the settings of a call, whose options are checked. */
export function callEnv(env: Env, options: Options): Env {
  checkCallOptions(options);
  return withSettings(env, options);
}
