// Drives the page that `cargo xtask wasm` built. SCREENSHOTS names a folder to leave one in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { basename, extname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";

// The viewer's tests install Playwright.
const { chromium } = createRequire(new URL("../../flowtex-view/", import.meta.url))("playwright-core");

const FOLDER = new URL("../../../target/web/page/", import.meta.url);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** Serves the page's files until the test ends, and returns the address. */
async function serve(context) {
  const server = createServer((request, response) => {
    const name = basename(request.url);
    readFile(new URL(name, FOLDER)).then(
      (bytes) => response.writeHead(200, { "Content-Type": TYPES[extname(name)] }).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  context.after(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}/index.html`;
}

/** How much neighbouring pixels differ along the rows, over how much they do down the columns. */
function roughnessOfRows(canvas) {
  const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const roughness = (step) => data.subarray(step).reduce((sum, value, i) => sum + Math.abs(value - data[i]), 0);
  return roughness(4) / roughness(4 * width);
}

test("a typed formula is drawn and played, and a wrong one is explained", async (context) => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1000, height: 820 } });
  page.setDefaultTimeout(120_000);
  const canvas = page.locator("canvas");
  const shown = () => canvas.evaluate((canvas) => canvas.toDataURL());

  await page.goto(await serve(context));
  await page.getByText("A loop of 30 frames").waitFor();
  await page.waitForFunction((first) => document.querySelector("canvas").toDataURL() !== first, await shown());
  await page.getByText("Pause").click();
  const paused = await shown();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, "web.png") });

  await page.fill("#formula", "y, wobble(x)");
  await page.locator(".error").getByText("wobble").waitFor();
  assert.equal(await shown(), paused);

  await page.fill("#formula", "1, 0");
  await page.getByText("took").waitFor();
  assert.ok((await canvas.evaluate(roughnessOfRows)) < 0.3);
});
