import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
const executablePath =
  process.env.CP_CHROMIUM ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);
if (!executablePath)
  process.stderr.write("Skipping the browser tests: put chromium on PATH, or set CP_CHROMIUM.\n");

export const hasChromium = !!executablePath || !!process.env.CI;

/** A browser and a server for a suite. Each test opens one page, which must not throw or ask for anything else. */
export function useChromium() {
  const files = new Map();
  const server = createServer(({ url }, response) => {
    const [body, headers] = files.get(url) ?? [""];
    response.writeHead(200, { "content-type": "text/html", ...headers }).end(body);
  });
  let browser: Browser;
  let page: Page;
  let problems: string[];

  beforeAll(async () => {
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  }, 60_000);

  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  afterEach(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });

  async function open(html, { headers, ...options } = {}) {
    files.set("/", [html, headers]);
    page = await browser.newPage({ viewport: { width: 1200, height: 600 }, ...options });
    problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => problems.push("a dialog") && dialog.dismiss());
    page.on(
      "request",
      (request) => files.has(new URL(request.url()).pathname) || problems.push(request.url()),
    );
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    return page;
  }

  /** Bundles TypeScript whose imports start from the project's root. */
  async function serveScript(url, contents, options) {
    const { outputFiles } = await build({
      stdin: { contents, loader: "ts", resolveDir: root },
      tsconfig: join(root, "tsconfig.json"),
      bundle: true,
      target: "es2022",
      write: false,
      ...options,
    });
    files.set(url, [outputFiles[0].text, { "content-type": "text/javascript" }]);
  }

  return { open, serveScript };
}
