// Joins the address, the controls, the camera and the tiles.

import { Camera } from "./camera.js";
import { listen, pixelOf } from "./gestures.js";
import { find, short, show, showCommand, write } from "./panel.js";
import { Tiles, get } from "./tiles.js";

/** @import { Pair } from "./camera.js" */
/** @import { Scene } from "./panel.js" */
/** @typedef {{ u: number | null, v: number, speed: number, units: string, color: number | null }} Value */

const FRAMES_A_SECOND = 20;

const map = find("#map", HTMLCanvasElement);
const play = find("#play", HTMLInputElement);
const context = /** @type {CanvasRenderingContext2D} */ (map.getContext("2d"));
const tiles = new Tiles(redraw, report);
/** What the controls have changed. */
let settings = new URLSearchParams();
/** @type {Scene} */
let scene = await (await get("scene.json")).json();
const camera = new Camera(scene);
let [isDrawPending, addressTimer, latestChange] = [false, 0, 0];
let probe = new AbortController();

/** @param {unknown} problem */
function report(problem) {
  const isOffline = problem instanceof TypeError;
  write("#problem", isOffline ? "The server has stopped." : /** @type {Error} */ (problem).message);
}

function redraw() {
  if (isDrawPending) return;
  isDrawPending = true;
  map.ariaBusy = "true";
  requestAnimationFrame((time) => {
    isDrawPending = false;
    const isPlaying = play.checked && scene.frames > 0;
    tiles.draw(context, camera, isPlaying ? Math.floor((time / 1000) * FRAMES_A_SECOND) % scene.frames : undefined);
    if (isPlaying) redraw();
    map.ariaBusy = String(tiles.isBusy);
  });
}

function moved() {
  showCommand(`${scene.command} --window=${camera.window} --size=${camera.size.join("x")}`);
  // Browsers refuse a page that changes its address too often.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    const parts = [`at=${camera.place}`, String(settings), play.checked ? "play" : ""];
    history.replaceState(null, "", `#${parts.filter(Boolean).join("&")}`);
  }, 100);
  redraw();
}

/** Takes up new settings, or says why not and keeps the old. @param {URLSearchParams} wanted */
async function change(wanted) {
  const own = ++latestChange;
  try {
    /** @type {Scene} */
    const next = await (await get(`scene.json?${wanted}`)).json();
    if (own !== latestChange) return;
    const isElsewhere = String(next.square) !== String(scene.square);
    [scene, settings, camera.extent] = [next, wanted, next];
    if (isElsewhere) camera.home();
    tiles.use(String(settings));
    write("#problem", "");
  } catch (problem) {
    report(problem);
  }
  show(scene);
}

async function followAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const place = wanted.get("at") ?? "";
  play.checked = wanted.has("play");
  wanted.delete("at");
  wanted.delete("play");
  await change(wanted);
  camera.place = place;
  moved();
}

function resize() {
  map.width = Math.round(innerWidth * devicePixelRatio);
  map.height = Math.round(innerHeight * devicePixelRatio);
  camera.size = [map.width, map.height];
}

/** @param {Pair} pixel */
async function readOut(pixel) {
  const point = camera.toData(pixel);
  probe.abort();
  probe = new AbortController();
  /** @type {Value} */
  const value = await (await get(`value.json?at=${encodeURIComponent(point.join(","))}&${settings}`, probe.signal)).json();
  const lines = point.map((c, axis) => `${scene.axes[axis]}: ${camera.format(c)}`);
  if (value.u === null) lines.push("no data");
  else lines.push(`u, v: ${short(value.u)}, ${short(value.v)}`, `speed: ${short(value.speed)} ${value.units}`);
  if (scene.key && scene.color !== "speed" && value.color !== null) {
    lines.push(`${scene.key.label}: ${short(value.color)}`);
  }
  write("#value", lines.join("\n"));
}

async function save() {
  const frame = new URLSearchParams({ window: camera.window, size: camera.size.join("x") });
  const href = URL.createObjectURL(await (await get(`picture.png?${frame}&${settings}`)).blob());
  Object.assign(document.createElement("a"), { href, download: "flowtex.png" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

resize();
await followAddress();
listen(map, camera, moved);
addEventListener("hashchange", () => void followAddress());
addEventListener("resize", () => {
  resize();
  moved();
});
find("#controls", HTMLFormElement).addEventListener("change", ({ target }) => {
  const { name, value } = /** @type {HTMLInputElement} */ (target);
  const wanted = new URLSearchParams(settings);
  wanted.set(name, value);
  if (name === "color" && value === "none") wanted.delete("colormap");
  void change(wanted).then(moved);
});
play.addEventListener("change", moved);
find("#home", HTMLElement).addEventListener("click", () => {
  camera.home();
  moved();
});
find("#save", HTMLElement).addEventListener("click", () => void save().catch(report));
// A reading that is overtaken or lost is soon followed by another.
map.addEventListener("pointermove", (event) => void readOut(pixelOf(event)).catch(() => undefined));
map.addEventListener("pointerleave", () => {
  probe.abort();
  write("#value", "");
});
