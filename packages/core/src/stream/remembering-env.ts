import { FAIL } from "../base/failure.ts";
import { type Env, type Hook, newEnv } from "../engine/env.ts";
import { tasksAround } from "../struct/tasks.ts";

/** Shorter fields are quicker read again than looked up. */
const LONG_FIELD = 256;

const rememberFields: Hook = (read, _, key) => {
  if (typeof key !== "string") return read;
  const remembering: typeof read = (s, ctx) => {
    const { progress: frame, pos } = s;
    const steps = --s.steps;
    const before = frame?.resume(s, remembering);
    if (before) {
      s.pos = before.pos;
      s.separatorDue = true;
      return before.value;
    }
    const tasks = tasksAround(ctx);
    const value = read(s, ctx);
    const skippable = value !== FAIL && s.pos - pos >= LONG_FIELD && tasks === tasksAround(ctx);
    if (skippable)
      frame?.suspend(s, remembering, pos, steps, { pos: s.pos, steps: s.steps, reach: s.reach, value }, true);
    return value;
  };
  return remembering;
};

let remembering: Env | undefined;

/** The `Env` in which long fields that are complete are not read again. It is not compiled, so it is a last resort. */
export function rememberingEnv(): Env {
  remembering ??= newEnv(rememberFields);
  return remembering;
}
