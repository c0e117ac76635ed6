// Maps, dimensions, series of files, and what the page says about the input.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { PHONE, assertSavedAsCommanded, drawnBox, folder, near, pixels, serve, settled, shoot } from "./browser.js";
import { writeNetcdf } from "./netcdf.js";

const range = (first, step, count) => Array.from({ length: count }, (_, i) => first + step * i);
const sin = (degrees) => Math.sin((degrees * Math.PI) / 180);
const options = (page, name) => page.locator(`[name=${name}] option`).allTextContents();
const caption = (page, name) => page.textContent(`label:has([name=${name}]) output`);
const PLANE = { y: [range(0, 1, 9), "m"], x: [range(0, 1, 12), "m"] };

writeNetcdf(join(folder, "wind.nc"), {
  time: [[0, 6, 12], "hours since 2020-01-01"],
  level: [[850, 500], "hPa"],
  lat: [range(-90, 5, 37), "degrees_north"],
  lon: [range(-180, 5, 72), "degrees_east"],
}, {
  u: [({ lat, level }) => (1000 - level) / 50 * sin(3 * lat + 90)],
  v: [({ lon, lat, time }) => 4 * sin(3 * lon + 10 * time) * sin(lat + 90)],
  heat: [({ lat }) => lat],
  weights: [() => 1, ["lat"]],
  zonal_mean: [() => 1, ["time", "level", "lat"]],
});
const open = await serve("wind.nc");

async function readAt(page, x, y) {
  await page.mouse.move(x, y);
  await settled(page);
  return page.textContent("#value");
}

test("a map wraps at the date line, with its coastlines", async () => {
  const page = await open("#at=2,180,0");
  await shoot(page, "date-line");
  const { left, right } = await drawnBox(page);
  assert.deepEqual([left, right], [0, 1099]);
  // Level 0 is 256 pixels round, so the same places come again.
  const narrow = await open("#at=0,0,0&graticule=true");
  for (const canvas of ["#map", "#lines"]) {
    const [first, next] = [await pixels(narrow, 500, 200, canvas), await pixels(narrow, 756, 200, canvas)];
    assert.ok(first.some((red) => red > 0) && first.filter((red, i) => Math.abs(red - next[i]) > 40).length < 30, canvas);
  }
  // Australia lies to the west of the date line, and North America to its east.
  for (const [x, y] of [[300, 320], [700, 100]]) assert.ok((await pixels(page, x, y, "#lines")).some((red) => red > 200));
  assert.match(await readAt(page, 550 + 256, 320), /longitude: -90\b/);
  await page.focus("#map");
  await page.keyboard.press("ArrowRight");
  near([((await settled(page))[1] + 180) / 10], [(137.5 * 36) / 1024]);

  await page.uncheck("#coastlines");
  await settled(page);
  assert.ok((await pixels(page, 300, 320, "#lines")).every((red) => red === 0));
  assert.match(page.url(), /coastlines=false/);
});

test("a saved map has its lines, as the shown command draws them", async () => {
  await assertSavedAsCommanded(await open("#at=4,10,45&graticule=true"));
});

test("the globe can be projected and turned, and the readout stays in east and north", async () => {
  const page = await open();
  await shoot(page, "map");
  await page.selectOption("[name=projection]", "orthographic");
  await settled(page);
  const { left, right, top, bottom } = await drawnBox(page);
  assert.ok(Math.abs(right - left - (bottom - top)) < 4 && bottom - top > 600);
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  await page.mouse.click(x, y - (bottom - top) / 4);
  await page.click("#center");
  await settled(page);
  await page.check("#graticule");
  const [latitude, u] = (await readAt(page, x, y)).match(/latitude: (\S+)\nu, v: ([^,]+)/).slice(1).map(Number);
  assert.ok(Math.abs(latitude - 30) < 1 && Math.abs(u - 3 * sin(3 * latitude + 90)) < 0.05, `${latitude} ${u}`);
  await shoot(page, "globe");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(await download.failure(), null);
  await shoot(await open(`#projection=robinson&graticule=true`, PHONE), "phone-map");
});

test("sliders are labelled with dates and values, and keep each other's choice", async () => {
  const page = await open("#at=2,0,0");
  assert.deepEqual([await caption(page, "time"), await caption(page, "select")], ["2020-01-01T00:00", "850 hPa"]);
  await page.fill("[name=time]", "2");
  await settled(page);
  await page.fill("[name=select]", "1");
  await settled(page);
  assert.deepEqual([await caption(page, "time"), await caption(page, "select")], ["2020-01-01T12:00", "500 hPa"]);
  assert.match(await readAt(page, 550, 320), /u, v: 10, 3\.46/);
});

test("menus offer only what can be drawn", async () => {
  const page = await open("#color=heat");
  const colors = await options(page, "color");
  assert.ok(colors.includes("vorticity") && !colors.includes("weights") && !colors.includes("zonal_mean"), `${colors}`);
  assert.deepEqual(await options(page, "color-scale"), ["linear", "diverging"]);
  assert.ok(!(await options(page, "projection")).includes("native"));

  const unsigned = await (await serve("wind.nc", "--orientation", "--kernel=hann"))();
  assert.deepEqual(await options(unsigned, "method"), ["lic", "exact", "warp"]);
  assert.ok(!(await options(unsigned, "color")).includes("vorticity"));
});

test("a series of files gives the time steps, in the order of their numbers", async () => {
  const names = [10, 2, 9].map((number) => {
    writeNetcdf(join(folder, `flow${number}.nc`), PLANE, { u: [() => number], v: [({ x }) => x] });
    return `flow${number}.nc`;
  });
  const page = await (await serve(...names))();
  assert.match(await readAt(page, 700, 320), /u, v: 2,/);
  await page.fill("[name=time]", "2");
  await page.waitForSelector("#value:has-text('u, v: 10,')");
  assert.equal(await caption(page, "time"), "flow10.nc");
  assert.match(await page.textContent("#command"), /^flowtex render flow10.nc --/);
});

test("a slider moves a slice through a volume", async () => {
  writeNetcdf(join(folder, "box.nc"), { z: [range(0, 1, 5), "m"], ...PLANE }, { u: [({ z }) => 1 + z], v: [() => 1], w: [() => 0] });
  const page = await (await serve("box.nc", "--slice=z=2"))();
  await page.fill("[name=slice]", "30");
  await settled(page);
  assert.equal(await caption(page, "slice"), "z = 1.2");
  assert.match(await readAt(page, 700, 320), /u, v: 2\.2, 1/);
});

test("warnings about the input show, also on a folded panel", async () => {
  writeNetcdf(join(folder, "odd.nc"), { y: [PLANE.y[0], "degrees"], x: [PLANE.x[0], "degrees"] }, { u: [() => 1], v: [({ x }) => x] });
  const page = await (await serve("odd.nc"))("", PHONE);
  assert.equal(await page.locator("#doubts:visible").textContent(), "1 warning");
  await page.tap("summary");
  assert.match(await page.locator("#warnings:visible").textContent(), /add --geographic/);
  await settled(page);
  await shoot(page, "phone-warning");
});
