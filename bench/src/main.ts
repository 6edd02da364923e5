import { cpus } from "node:os";
import { CHILD, inChild } from "./harness/child.ts";
import { isMet, type Report, render } from "./harness/report.ts";
import { races } from "./races.ts";

async function runHere(name: string, probe?: string): Promise<unknown> {
  const race = await races[name].load();
  return probe === undefined ? race.run() : race.probe?.(probe);
}

async function runAll(names: string[]): Promise<void> {
  const [{ model }] = cpus();
  console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${model.trim()}\n`);
  const verdicts: boolean[] = [];
  const failed: string[] = [];
  for (const name of names) {
    const { flags = [] } = races[name];
    // A fresh process keeps one race from shaping the next. A lone race stays here, for profilers.
    const here = names.length === 1 && flags.every((flag) => process.execArgv.includes(flag));
    console.log(`## ${name}\n`);
    try {
      const report = (await (here ? runHere(name) : inChild([name], flags))) as Report;
      console.log(`${render(report)}\n`);
      verdicts.push(...report.targets.map(isMet));
    } catch (error) {
      failed.push(name);
      console.error(error);
      console.log("Did not run.\n");
    }
  }
  console.log(`${verdicts.filter(Boolean).length} of ${verdicts.length} targets met.`);
  if (failed.length > 0) {
    console.log(`Did not run: ${failed.join(", ")}.`);
    process.exitCode = 1;
  }
}

const args = process.argv.slice(2);
const unknown = args.find((name) => !Object.hasOwn(races, name));
if (args[0] === CHILD) {
  process.send?.(await runHere(args[1], args[2]));
} else if (unknown !== undefined) {
  console.error(
    `No race is named ${JSON.stringify(unknown)}. Choose from: ${Object.keys(races).join(", ")}.`,
  );
  process.exitCode = 2;
} else {
  await runAll(args.length > 0 ? args : Object.keys(races));
}
