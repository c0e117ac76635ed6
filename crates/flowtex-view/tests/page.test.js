// The gestures, the controls and the address.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PHONE, assertSavedAsCommanded, drawnBox, folder, near, pixels, serve, settled, shoot } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";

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

const open = await serve(...writeArrays(), "--u=u", "--v=v");

test("drag, keys, wheel and pinch move the view", async () => {
  const page = await open("#at=2,39.5,19.5");
  await page.mouse.move(700, 300);
  await page.mouse.down();
  await page.mouse.move(572, 364, { steps: 4 });
  await page.mouse.up();
  near(await settled(page), [2, 49.5, 24.5]);
  await page.keyboard.press("+");
  await page.keyboard.press("ArrowUp");
  near(await settled(page), [3, 49.5, 24.5 + 80 / 25.6]);

  await page.evaluate(() => (location.hash = "at=2,39.5,19.5"));
  await settled(page);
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
  const page = await open("#at=2,39.5,19.5&time=1");
  await page.mouse.move(700, 300);
  await page.waitForSelector("#value:has-text('speed: 5')");
  assert.match(await page.textContent("#value"), /x: 51\.2.*u, v: 3, 4/s);
  assert.match(await (await open("#length=+2000")).textContent("#problem"), /at most 400/);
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
  await assertSavedAsCommanded(await open("#at=4,45,22&length=20"));
});

test("all of the field fills the window, clear of the panel", async () => {
  const page = await open("#at=6,3,3");
  await page.keyboard.press("0");
  await settled(page);
  await shoot(page, "home");
  const [panel, wide] = [await page.locator("#panel").boundingBox(), await drawnBox(page)];
  assert.ok(wide.left > panel.x + panel.width && wide.left < panel.x + panel.width + 20, `${wide.left}`);
  assert.ok(wide.right > 1080 && wide.right < 1099, `${wide.right}`);

  const phone = await open("", PHONE);
  await shoot(phone, "phone");
  assert.equal(await phone.locator("#controls").isVisible(), false);
  const [folded, narrow] = [await phone.locator("#panel").boundingBox(), await drawnBox(phone)];
  assert.ok(narrow.top > folded.y + folded.height && narrow.right - narrow.left > 360, JSON.stringify(narrow));
});

test("a tap pins the readout, which follows the time", async () => {
  const page = await open("", PHONE);
  const before = await settled(page);
  await page.touchscreen.tap(300, 420);
  await page.waitForSelector("#value:has-text('speed')");
  assert.doesNotMatch(await page.textContent("#value"), /u, v: 3, 4/);
  assert.deepEqual(await settled(page), before);
  await page.tap("summary");
  await page.fill("[name=time]", "1");
  await page.waitForSelector("#value:has-text('u, v: 3, 4')");
});

test("the range of colours can be typed, fitted and reset, and the key marks clipping", async () => {
  const page = await open(`#at=7,60,20&color=${encodeURIComponent(MARKUP)}`);
  const ends = async () => settled(page).then(() => Promise.all(["#low", "#high"].map((id) => page.textContent(id))));
  const whole = await ends();
  await page.click("#fit");
  // The screen is 1100 of 32768 pixels wide, on a field of 80.
  near((await ends()).map((end) => Number(end.slice(2))), [58.68, 61.32]);
  await page.fill("[name=low]", "-5");
  await page.press("[name=low]", "Tab");
  assert.match(String(await ends()), /^-5,≥ 61/);
  assert.equal(await page.getAttribute("#bar", "class"), "clips-high");
  await page.selectOption("[name=color-scale]", "log");
  await page.waitForSelector("#label:has-text('log scale')");
  await page.click("#reset");
  assert.deepEqual(await ends(), whole);
});

test("time plays, and the range of colours holds still", { timeout: 60_000 }, async () => {
  const page = await open();
  const range = () => Promise.all(["low", "high"].map((name) => page.inputValue(`[name=${name}]`)));
  const first = await range();
  await page.check("#advance");
  await page.waitForSelector("#instant:has-text('2 of 2')");
  assert.deepEqual(await range(), first);
  await page.waitForSelector("#instant:has-text('1 of 2')");
});
