// Drives the page in Chromium. FLOWTEX names the command, and SCREENSHOTS a folder to leave some in.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, afterEach } from "node:test";
import { inflateSync } from "node:zlib";
import { chromium } from "playwright-core";

const FLOWTEX = resolve(process.env.FLOWTEX ?? "../../target/debug/flowtex");
const DESKTOP = { viewport: { width: 1100, height: 640 } };
export const PHONE = { viewport: { width: 390, height: 780 }, isMobile: true, deviceScaleFactor: 2 };
export const folder = mkdtempSync(join(tmpdir(), "flowtex-"));
const [problems, servers] = [[], []];
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
after(async () => {
  await browser.close();
  servers.forEach((server) => server.kill());
  rmSync(folder, { recursive: true });
  assert.deepEqual(problems, []);
});

/** Starts a viewer, and returns a function that opens its page. */
export async function serve(...options) {
  const server = spawn(FLOWTEX, ["view", ...options, "--port=0"], { cwd: folder });
  servers.push(server);
  let [address, said] = [undefined, ""];
  for await (const line of createInterface(server.stderr)) {
    said += line;
    address = line.match(/http:\S+/)?.[0];
    if (address) break;
  }
  assert.ok(address, said);
  return async (hash = "", device = DESKTOP) => {
    const page = await browser.newPage({ ...device, hasTouch: true });
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => problems.push(dialog.message()));
    page.on("request", (request) => new URL(request.url()).origin === new URL(address).origin || problems.push(request.url()));
    await page.goto(address + hash);
    await settled(page);
    return page;
  };
}

/** Waits until the address and the tiles have caught up, and returns the level, x and y. */
export async function settled(page) {
  await page.waitForTimeout(400);
  await page.waitForSelector("#map[aria-busy=false]");
  return new URLSearchParams(new URL(page.url()).hash.slice(1)).get("at").split(",").map(Number);
}

export async function shoot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** The red of 256 × 256 pixels of a canvas. */
export const pixels = (page, left = 550, top = 320, canvas = "#map") =>
  page.evaluate(([x, y, id]) => {
    const { data } = document.querySelector(id).getContext("2d").getImageData(x, y, 256, 256);
    return [...data].filter((_, i) => i % 4 === 0);
  }, [left, top, canvas]);

/** The bounds of what the tiles cover, in CSS pixels. */
export const drawnBox = (page) =>
  page.evaluate(() => {
    const map = document.querySelector("#map");
    const { data } = map.getContext("2d").getImageData(0, 0, map.width, map.height);
    const box = { left: Infinity, right: 0, top: Infinity, bottom: 0 };
    for (let i = 0; i < data.length / 4; i++) {
      if (data[4 * i + 3] === 0) continue;
      const [x, y] = [i % map.width, Math.floor(i / map.width)].map((c) => c / devicePixelRatio);
      Object.assign(box, { left: Math.min(box.left, x), right: Math.max(box.right, x), top: Math.min(box.top, y), bottom: y });
    }
    return box;
  });

export const near = (found, expected) => assert.ok(found.every((c, i) => Math.abs(c - expected[i]) < 0.06), `${found}`);

/** A PNG's filtered rows, however they were compressed. */
function rows(path) {
  const [file, parts] = [readFileSync(path), []];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString("latin1", at + 4, at + 8) === "IDAT") parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return inflateSync(Buffer.concat(parts));
}

export async function assertSavedAsCommanded(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const env = { ...process.env, PATH: dirname(FLOWTEX) + delimiter + process.env.PATH };
  execFileSync("sh", ["-c", `${await page.textContent("#command")} --background black -o drawn.png`], { cwd: folder, env, stdio: "ignore" });
  assert.ok(rows(await download.path()).equals(rows(join(folder, "drawn.png"))));
}
