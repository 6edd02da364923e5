import { array, bitwise, bytes, fail, string, struct, tunnel, uint, uint8, uint16 } from "@cp/binary";
import { explainHtml } from "@cp/core/debug";
import * as str from "@cp/str";
import type { Page } from "playwright-core";
import { beforeAll, describe, expect, it } from "vitest";
import { hasChromium, useChromium } from "./support/chromium.ts";
import { hex, utf8 } from "./support/codec.ts";
import { scenarios } from "./support/link-scenarios.ts";

describe.skipIf(!hasChromium)("in Chromium", () => {
  const { open: openTab, serveScript } = useChromium();
  let page: Page;
  const open = async (html, options?) => {
    page = await openTab(html, options);
  };

  describe("the page of explainHtml", () => {
    const Shape = struct({ name: string(3), points: array(struct({ x: uint16, y: uint16 }), uint8) });
    const shape = hex("616263 02 0001 0002 0003 0004");
    const texts = (selector) => page.locator(selector).allTextContents();
    const status = () => page.textContent("#status");
    const marked = async (mark) => (await texts(`.pairs .${mark}`)).join(" ");
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    /** Whether an element lies wholly inside its pane. */
    const inSight = (selector) =>
      page.$eval(selector, (element) => {
        const [inner, outer] = [element, element.closest(".list")].map((each) =>
          each.getBoundingClientRect(),
        );
        return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
      });

    it("highlights the bytes of a field, and the field of a byte", async () => {
      await open(explainHtml(Shape, shape));
      expect(await texts(".name")).toEqual(["name", "points", "[0]", "x", "y", "[1]", "x", "y"]);
      await page.click('.name:text-is("[1]")');
      expect(await marked("chosen")).toBe("00 03 00 04");
      await page.click('.pairs [data-at="7"]');
      expect(await texts('[aria-selected="true"] :is(.name, .value)')).toEqual(["y", "2"]);
      expect(await status()).toBe("points[0].y = 2 · 2 bytes at 6 (0x6) · byte 7");
      await page.hover('.name:text-is("name")');
      expect(await marked("hover")).toBe("61 62 63");
      await page.hover('.pairs [data-at="3"]');
      expect(await texts("#tree .hover .name")).toEqual(["points"]);
    });

    it("shows which bits a field holds", async () => {
      await open(explainHtml(bitwise(struct({ a: uint(3), b: uint(7), c: uint(6) })), hex("b5 ad")));
      expect(await texts(".digits")).toEqual(["101·····", "···10101 10······", "··101101"]);
      expect(await texts(".range")).toEqual(["0.0–0.2", "0.3–1.1", "1.2–1.7"]);
      await page.click('.name:text-is("b")');
      expect(await status()).toBe("b = 86 · 7 bits at byte 0, bit 3 · ···10101 10······");
      expect(await marked("chosen")).toBe("b5 ad");
    });

    it("works by keyboard alone", async () => {
      await open(explainHtml(Shape, shape));
      await press("ArrowDown", "Enter");
      expect(await texts(".name")).toEqual(["name", "points"]);
      await press("ArrowRight", "ArrowRight", "ArrowLeft");
      expect(await texts('[aria-selected="true"][aria-expanded="false"] .value')).toEqual(["x: 1, y: 2"]);
      await press("End");
      expect(await status()).toMatch(/^points\[1\]\.y = 4/);
      expect(await page.getAttribute("#tree", "aria-activedescendant")).toBe(
        await page.getAttribute('[aria-selected="true"]', "id"),
      );
      await press("Shift+Tab", "Shift+Tab", "Shift+Tab", "Home", ...Array(4).fill("ArrowRight"));
      expect(await texts('[aria-selected="true"] :is(.name, .value)')).toEqual(["x", "1"]);
      await press("Shift+Tab", "0", "x", "b", "Enter");
      expect(await status()).toMatch(/^points\[1\]\.y = 4 .* byte 11$/);
      await press("b", "Enter");
      expect(await status()).toMatch(/no such byte/);
    });

    it("opens at the error", async () => {
      await open(explainHtml(array(struct({ n: uint16 })), new Uint8Array(2001)));
      expect(await page.textContent("[role=alert] pre")).toMatch(
        /^EndOfInputError: \[1000\]\.n at byte 2000/,
      );
      expect(await texts(".failed .name")).toEqual(["[1000]", "n"]);
      expect(await page.getAttribute(".pairs .stop", "data-at")).toBe("2000");
      expect([await inSight(".pairs .stop"), await inSight('[aria-selected="true"]')]).toEqual([true, true]);
    });

    it("shows the decoded bytes for a field in a tunnel", async () => {
      await open(explainHtml(struct({ t: tunnel(str.hex(), struct({ a: uint8, b: uint8 })) }), "01FE"));
      expect(await marked("chosen")).toBe("30 31 46 45");
      await press("End");
      expect([await page.textContent("#source"), await marked("chosen")]).toEqual(["Decoded from t", "fe"]);
    });

    it.each([
      ["a lone value", uint8, hex("07"), ["value"]],
      ["empty input", bytes(), hex(""), ["value"]],
      ["empty input that fails", uint8, hex(""), ["value"]],
    ])("shows %s", async (_, codec, input, names) => {
      await open(explainHtml(codec, input));
      await press("ArrowDown", "Enter", "ArrowLeft", "Shift+Tab", "Shift+Tab", "Shift+Tab", "End");
      expect(await texts(".name")).toEqual(names);
    });

    it("draws only what is in sight of a 1 MB file of a million fields", async () => {
      await open(
        explainHtml(
          array(uint8),
          new Uint8Array(2 ** 20).map((_, i) => i),
        ),
      );
      await press("End");
      expect(await status()).toBe("[1048575] = 255 · 1 byte at 1048575 (0xfffff)");
      expect([await inSight(".pairs .chosen"), await inSight('[aria-selected="true"]')]).toEqual([
        true,
        true,
      ]);
      await page.fill("#goto", "500000");
      await press("Enter");
      expect(await texts('[aria-selected="true"] .name')).toEqual(["[500000]"]);
      expect(await inSight('[aria-selected="true"]')).toBe(true);
      await page.$eval("#tree", (tree) => tree.scrollTo(0, tree.scrollHeight));
      await page.waitForSelector('.name:text-is("[1048575]")');
      expect(await page.locator("*").count()).toBeLessThan(1500);
    });

    it("follows the colour scheme", async () => {
      await open(explainHtml(Shape, shape), { colorScheme: "light" });
      const lightness = () =>
        page.$eval("body", (body) => {
          const { color, backgroundColor } = getComputedStyle(body);
          return [color, backgroundColor].map((rgb) => (+rgb.match(/\d+/)[0] > 127 ? "light" : "dark"));
        });
      expect(await lightness()).toEqual(["dark", "light"]);
      await page.emulateMedia({ colorScheme: "dark" });
      expect(await lightness()).toEqual(["light", "dark"]);
    });

    it("keeps markup and terminal escapes as text", async () => {
      const evil = "</script><script>alert(1)</script><img src=x>\x1b[2J";
      const shown = evil.replace("\x1b", "\\x1b");
      const Hostile = struct({ [evil]: string(evil.length), last: fail(evil) });
      await open(explainHtml(Hostile, utf8(evil), { title: evil }));
      await press("Home");
      expect(await texts('[aria-selected="true"] :is(.name, .value)')).toEqual([shown, `"${shown}"`]);
      expect([await page.title(), await page.textContent("h1")]).toEqual([shown, shown]);
      expect(await page.textContent("[role=alert]")).toContain(shown);
      expect(await page.locator("script, img").count()).toBe(2);
    });
  });

  describe("a link over web streams", () => {
    beforeAll(() =>
      serveScript("/lines.js", 'export * from "./test/support/link-scenarios.ts"', { globalName: "lines" }),
    );

    const openPage = () => open('<link rel="icon" href="data:,"><script src="/lines.js"></script>');

    it.each(Object.keys(scenarios))("%s", async (name) => {
      await openPage();
      const seen = await page.evaluate(async (scenario) => {
        const line = lines.webLine();
        return [
          await lines.play(scenario, line),
          line.transport.readable.locked,
          line.transport.writable.locked,
        ];
      }, name);
      expect(seen).toEqual([scenarios[name][1], false, false]);
    });

    it("a write that fails", async () => {
      await openPage();
      const seen = await page.evaluate(() => {
        const { transport, device } = lines.webLine();
        transport.writable = new WritableStream({ write: () => Promise.reject(new RangeError()) });
        return lines.play("requests at once", { transport, device });
      });
      expect(seen).toEqual(["RangeError", "RangeError", "RangeError"]);
    });
  });

  describe("under a Content-Security-Policy without unsafe-eval", () => {
    const contents = `
      import { array, cString, uint8, uint16, uint32, struct, string } from "@cp/binary";
      import { checksum, crc32 } from "@cp/checksum";
      import { configure } from "@cp/core";
      import { explain } from "@cp/core/debug";
      import * as str from "@cp/str";
      import { create, field, pack, struct as structClass, unpack } from "@cp/struct";

      const violations = [];
      addEventListener("securitypolicyviolation", ({ blockedURI }) => {
        if (blockedURI !== "inline") return violations.push(blockedURI);
        document.body.textContent = JSON.stringify({ results, violations });
      });
      configure({ compile: document.documentElement.dataset.compile });

      @structClass({ order: "little" })
      class Entry {
        @field(cString()) name;
        @field(uint16) value;
      }
      const Reading = str.struct([">", { channel: str.int("02X") }, ",", { volts: str.float(".2f") }]);
      const Summed = struct({ text: string(9), crc: checksum(uint32, crc32) });
      const List = array(uint16, uint8);
      let results;
      // Often enough for "auto" to want to compile.
      for (let i = 0; i < 500; i++) {
        results = {
          str: [Reading.build({ channel: 10, volts: 3.3 }), Reading.parse(">0B,1.50")],
          binary: [[...List.build([1, 2])], List.parse(Uint8Array.of(1, 1, 0))],
          checksum: Summed.parse(Summed.build({ text: "123456789" })).crc,
          struct: [[...pack(create(Entry, { name: "a", value: 1 }))], unpack(Entry, Uint8Array.of(98, 0, 2, 0))],
          debug: explain(uint8, "A").split(/\\s+/).slice(4),
        };
      }
      // Reports come in order, so this one, made on purpose, shows that all before it have arrived.
      document.body.append(Object.assign(document.createElement("script"), { textContent: "0" }));
    `;

    beforeAll(() => serveScript("/main.js", contents, { format: "esm" }));

    it.each([
      ["never", []],
      ["auto", ["eval"]],
    ])('all five packages parse and build with compile: "%s", reporting %j', async (compile, violations) => {
      await open(
        `<html data-compile="${compile}"><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>`,
        { headers: { "content-security-policy": "default-src 'self'; img-src data:" } },
      );
      expect(JSON.parse(await page.textContent('body:has-text("results")'))).toEqual({
        violations,
        results: {
          str: [">0A,3.30", { channel: 11, volts: 1.5 }],
          binary: [[2, 0, 1, 0, 2], [256]],
          checksum: 0xcbf43926,
          struct: [[97, 0, 1, 0], { name: "b", value: 2 }],
          debug: ["0", "41", "A", "65"],
        },
      });
    });
  });
});
