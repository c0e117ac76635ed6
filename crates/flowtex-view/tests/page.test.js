// Drives the page in Chromium. FLOWTEX names the command, and SCREENSHOTS a folder to leave some in.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { inflateSync } from "node:zlib";
import { chromium } from "playwright-core";

const FLOWTEX = resolve(process.env.FLOWTEX ?? "../../target/debug/flowtex");
const MARKUP = "<img src=x onerror=alert(1)>";
const folder = mkdtempSync(join(tmpdir(), "flowtex-"));
const problems = [];
let server, address, browser;

/** Two time steps of a vortex and of a stream, in NumPy's format. */
function writeArrays() {
  const arrays = {
    u: (x, y, t) => (t ? 3 : 20 - y),
    v: (x, y, t) => (t ? 4 : x - 40),
    current_x: () => 1,
    current_y: () => 0,
    [MARKUP]: (x) => x,
  };
  return Object.entries(arrays).map(([name, value]) => {
    const values = Float32Array.from({ length: 6400 }, (_, i) => value(i % 80, Math.floor(i / 80) % 40, i >= 3200));
    const header = "{'descr': '<f4', 'fortran_order': False, 'shape': (2, 40, 80), }".padEnd(117);
    const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1");
    writeFileSync(join(folder, `${name}.npy`), Buffer.concat([start, Buffer.from(values.buffer)]));
    return `${name}.npy`;
  });
}

/** A PNG's filtered rows, however they were compressed. */
function rows(path) {
  const [file, parts] = [readFileSync(path), []];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString("latin1", at + 4, at + 8) === "IDAT") parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return inflateSync(Buffer.concat(parts));
}

before(async () => {
  server = spawn(FLOWTEX, ["view", ...writeArrays(), "--u=u", "--v=v", "--port=0"], { cwd: folder });
  for await (const line of createInterface(server.stderr)) {
    address = line.match(/http:\S+/)?.[0];
    if (address) break;
  }
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  server.kill();
  rmSync(folder, { recursive: true });
  assert.deepEqual(problems, []);
});

async function open(hash = "") {
  const page = await browser.newPage({ viewport: { width: 1100, height: 640 }, hasTouch: true });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.on("request", (request) => new URL(request.url()).origin === new URL(address).origin || problems.push(request.url()));
  await page.goto(address + hash);
  await settled(page);
  return page;
}

/** Waits until the address and the tiles have caught up, and returns the level, x and y. */
async function settled(page) {
  await page.waitForTimeout(500);
  await page.waitForSelector("#map[aria-busy=false]");
  return new URLSearchParams(new URL(page.url()).hash.slice(1)).get("at").split(",").map(Number);
}

async function shoot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** The red of 256 × 256 pixels of the canvas. */
const pixels = (page, left = 550, top = 320) =>
  page.evaluate(([x, y]) => {
    const { data } = document.querySelector("#map").getContext("2d").getImageData(x, y, 256, 256);
    return [...data].filter((_, i) => i % 4 === 0);
  }, [left, top]);

const near = (found, expected) => assert.ok(found.every((c, i) => Math.abs(c - expected[i]) < 0.06), `${found}`);

test("drag, keys, wheel and pinch move the view", async () => {
  const page = await open();
  await shoot(page, "home");
  near(await settled(page), [2, 39.5, 19.5]);
  await page.mouse.move(700, 300);
  await page.mouse.down();
  await page.mouse.move(572, 364, { steps: 4 });
  await page.mouse.up();
  near(await settled(page), [2, 49.5, 24.5]);
  await page.keyboard.press("0");
  await page.keyboard.press("+");
  await page.keyboard.press("ArrowUp");
  near(await settled(page), [3, 39.5, 19.5 + 80 / 25.6]);

  await page.click("#home");
  await page.mouse.move(550 + 256, 320);
  await page.mouse.wheel(0, -100);
  near(await settled(page), [3, 49.5, 19.5]);

  const session = await page.context().newCDPSession(page);
  const touch = (type, half) => session.send("Input.dispatchTouchEvent", {
    type,
    touchPoints: half ? [-1, 1].map((side) => ({ x: 550 + side * half, y: 320, id: side + 1 })) : [],
  });
  await touch("touchStart", 40);
  await touch("touchMove", 160);
  await touch("touchEnd");
  near(await settled(page), [5, 49.5, 19.5]);
});

test("at any depth the screen shows a tile's own pixels", async () => {
  const page = await open("#at=20,39.5,29.5");
  await shoot(page, "deep");
  const tile = await page.evaluate(async () => {
    const image = await createImageBitmap(await (await fetch(`tiles/20/${2 ** 19}/${3 * 2 ** 17}.png`)).blob());
    const context = new OffscreenCanvas(256, 256).getContext("2d");
    context.drawImage(image, 0, 0);
    return [...context.getImageData(0, 0, 256, 256).data].filter((_, i) => i % 4 === 0);
  });
  assert.ok(new Set(tile).size > 20);
  assert.deepEqual(await pixels(page), tile);
});

test("each control changes the picture, and the address restores it", async () => {
  const page = await open();
  const changes = [
    () => page.selectOption("[name=method]", "olic"),
    () => page.fill("[name=length]", "70"),
    () => page.selectOption("[name=colormap]", "magma"),
    () => page.selectOption("[name=color]", MARKUP),
    () => page.fill("[name=time]", "1"),
    () => page.selectOption("[name=field]", { label: "current_x, current_y" }),
  ];
  for (const change of changes) {
    const before = await pixels(page);
    await change();
    await settled(page);
    assert.notDeepEqual(await pixels(page), before, String(change));
  }
  await shoot(page, "changed");
  assert.equal(await page.textContent("#label"), MARKUP);
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(await pixels(await open(new URL(page.url()).hash)), await pixels(page));
});

test("the value under the pointer is shown, and so is a fault in the address", async () => {
  const page = await open("#time=1");
  await page.mouse.move(700, 300);
  await page.waitForSelector("#value:has-text('speed: 5')");
  assert.match(await page.textContent("#value"), /x: 51\.2.*u, v: 3, 4/s);
  assert.match(await (await open("#length=-3")).textContent("#problem"), /above 0/);
});

test("the loop plays", { timeout: 60_000 }, async () => {
  const page = await open();
  await page.check("#play");
  await settled(page);
  const seen = new Set();
  while (seen.size < 4) seen.add(String(await pixels(page)));
  assert.match(page.url(), /&play$/);
});

test("the saved view is what the shown command draws", async () => {
  const page = await open("#at=4,45,22&length=20");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const env = { ...process.env, PATH: dirname(FLOWTEX) + delimiter + process.env.PATH };
  execFileSync("sh", ["-c", `${await page.textContent("#command")} --background black -o drawn.png`], { cwd: folder, env, stdio: "ignore" });
  assert.ok(rows(await download.path()).equals(rows(join(folder, "drawn.png"))));
});
