// Joins the address, the controls, the camera and what is drawn.

import { Camera } from "./camera.js";
import { create, find, write } from "./elements.js";
import { listen, pixelOf } from "./gestures.js";
import { Lines } from "./lines.js";
import { caption, changed, rooms, show, showCommand } from "./panel.js";
import { Readout } from "./readout.js";
import { Latest, get, urlOf } from "./server.js";
import { Tiles } from "./tiles.js";

/** @import { Pair } from "./camera.js" */
/** @import { Kind } from "./lines.js" */
/** @import { Layer, Menus, Value } from "./server.js" */

const FRAMES_A_SECOND = 20;
/** The least time for which a step is shown while time plays, in milliseconds. */
const STEP_TIME = 400;
const OVERLAYS = /** @type {const} */ (["coastlines", "graticule"]);

const map = find("#map", HTMLCanvasElement);
const overlay = find("#lines", HTMLCanvasElement);
/** @param {string} id */
const box = (id) => find(`#${id}`, HTMLInputElement);
const context = /** @type {CanvasRenderingContext2D} */ (map.getContext("2d"));
/** What the controls have changed. */
let settings = new URLSearchParams();
/** @type {Layer} */
let layer = await (await get("layer.json")).json();
/** @type {Menus | undefined} */
let menus;
const camera = new Camera(layer);
const tiles = new Tiles(redraw, report);
const lines = new Lines(overlay);
const readout = new Readout(camera);
const [layerRequest, menuRequest] = [new Latest(), new Latest()];
let [isDrawPending, areLinesStale, isHome] = [false, true, false];
/** Runs once the view has come to rest, or is 0. */
let restTimer = 0;

/** @param {unknown} problem */
function report(problem) {
  const isOffline = problem instanceof TypeError;
  write("#problem", isOffline ? "The server has stopped." : /** @type {Error} */ (problem).message);
}

/** The lines that are shown over a map. */
const overlays = () => OVERLAYS.filter((id) => layer.map && box(id).checked && !(id === "coastlines" && layer.map.isSky));

function redraw() {
  if (isDrawPending) return;
  isDrawPending = true;
  map.ariaBusy = "true";
  requestAnimationFrame((time) => {
    isDrawPending = false;
    const isPlaying = box("play").checked && layer.frames > 0;
    const frame = isPlaying ? Math.floor((time / 1000) * FRAMES_A_SECOND) % layer.frames : undefined;
    tiles.draw(context, camera, frame, box("advance").checked);
    if (areLinesStale) {
      /** @type {Kind[]} */
      const kinds = overlays();
      lines.draw(camera, kinds.length > 0 ? [...kinds, "limb"] : []);
      areLinesStale = false;
    }
    if (isPlaying) redraw();
    map.ariaBusy = String(restTimer !== 0 || [tiles, lines, layerRequest, menuRequest].some(({ isBusy }) => isBusy));
  });
}

function command() {
  const words = overlays().map((id) => `--${id}`);
  // With a projection, a window is a box of longitude and latitude, which the screen is not.
  if (!layer.map?.isProjected) words.push(`--window=${camera.window}`);
  return [layer.command, ...words, `--size=${camera.size.join("x")}`].join(" ");
}

/** Browsers refuse a page that changes its address too often, so this waits for the view to rest. */
async function rested() {
  restTimer = 0;
  const chosen = OVERLAYS.filter((id) => layer.map && box(id).checked !== layer.map[id]);
  const parts = [`at=${camera.place}`, String(settings), ...chosen.map((id) => `${id}=${box(id).checked}`)];
  history.replaceState(null, "", `#${[...parts, box("play").checked && "play"].filter(Boolean).join("&")}`);
  if (overlays().length > 0) await lines.update(camera, withoutTime()).catch(report);
  areLinesStale = true;
  redraw();
}

/** Takes up a change of the view, or of what is shown in it. */
function refresh() {
  showCommand(command());
  readout.movePin();
  clearTimeout(restTimer);
  restTimer = setTimeout(() => void rested(), 100);
  areLinesStale = true;
  redraw();
}

function moved() {
  isHome = false;
  refresh();
}

function home() {
  camera.home(rooms());
  isHome = true;
  refresh();
}

/** A reading that is overtaken or lost is soon followed by another. */
const readOut = () => void readout.update(layer, settings).catch(() => undefined);

function withoutTime() {
  const steady = new URLSearchParams(settings);
  steady.delete("time");
  return steady;
}

async function fetchMenus() {
  menus = (await menuRequest.json(urlOf("scene.json", withoutTime()))) ?? menus;
  show(layer, menus);
  redraw();
}

/** Takes up new settings, or says why not and keeps the old. @param {URLSearchParams} wanted */
async function change(wanted) {
  redraw();
  try {
    /** @type {Layer | undefined} */
    const next = await layerRequest.json(urlOf("layer.json", wanted));
    if (!next) return;
    const isRedrawn = ["projection", "center"].some((name) => wanted.get(name) !== settings.get(name));
    const hasMoved = String(next.square) !== String(layer.square);
    // Another slice or step of a mesh may have other bounds, but is still the same place.
    const isElsewhere = isRedrawn || (hasMoved && wanted.get("field") !== settings.get("field"));
    const [before, place] = [String(withoutTime()), camera.place];
    [layer, settings, camera.extent] = [next, wanted, next];
    tiles.use(String(settings), !isRedrawn && !hasMoved);
    write("#problem", "");
    show(layer, menus);
    if (isElsewhere) {
      lines.forget();
      readout.pin(undefined);
      home();
    } else if (hasMoved) {
      camera.goTo(place);
    }
    if (!menus || String(withoutTime()) !== before) fetchMenus().catch(report);
  } catch (problem) {
    report(problem);
    show(layer, menus);
    if (!menus) fetchMenus().catch(report);
  }
  readOut();
  refresh();
}

/** @param {Record<string, string>} values @param {string[]} forgotten */
function changeSome(values, forgotten = []) {
  const kept = [...settings].filter(([name]) => !forgotten.includes(name));
  return change(new URLSearchParams({ ...Object.fromEntries(kept), ...values }));
}

async function followAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const own = new Map(["at", "play", ...OVERLAYS].map((name) => [name, wanted.get(name)]));
  own.forEach((_, name) => wanted.delete(name));
  box("play").checked = own.get("play") !== null;
  await change(wanted);
  for (const id of OVERLAYS) box(id).checked = (own.get(id) ?? String(layer.map?.[id])) === "true";
  if (camera.goTo(own.get("at") ?? "")) moved();
  else home();
}

/** Goes from step to step. Each is drawn in full before the next is asked for, and a step that cannot be read is passed over. */
async function playThroughTime() {
  /** @param {number} time */
  const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
  let [step, shown] = [layer.time, layer.time];
  while (box("advance").checked) {
    // The user may have moved the slider meanwhile.
    step = ((layer.time === shown ? step : layer.time) + 1) % layer.timeLabels.length;
    const pause = sleep(STEP_TIME);
    if (!layerRequest.isBusy) await changeSome({ time: String(step) });
    shown = layer.time;
    await pause;
    while (tiles.isBusy) await sleep(30);
  }
}

/** The part of the field on the screen, as the routes take it. */
const frame = () => ({ [layer.map?.isProjected ? "area" : "window"]: camera.window, size: camera.size.join("x") });

async function fitColors() {
  /** @type {{ range: Pair, scale: string }} */
  const { range, scale } = await (await get(urlOf("range.json", settings, { area: camera.box().join(",") }))).json();
  await changeSome({ "color-range": range.join(","), "color-scale": scale });
}

async function centerHere() {
  const at = camera.toData([camera.size[0] / 2, camera.size[1] / 2]);
  /** @type {Value} */
  const { place } = await (await get(urlOf("value.json", settings, { at: String(readout.pinned ?? at) }))).json();
  if (!place) throw new Error("That point is off the globe. Tap the place that should be the centre.");
  await changeSome({ center: place.map((degrees) => Number(degrees.toFixed(2))).join(",") });
}

async function save() {
  const shown = Object.fromEntries(overlays().map((id) => [id, "true"]));
  const href = URL.createObjectURL(await (await get(urlOf("picture.png", settings, { ...frame(), ...shown }))).blob());
  Object.assign(create("a"), { href, download: "flowtex.png" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function resize() {
  camera.size = [Math.round(innerWidth * devicePixelRatio), Math.round(innerHeight * devicePixelRatio)];
  for (const canvas of [map, overlay]) [canvas.width, canvas.height] = camera.size;
}

const panel = find("#panel", HTMLDetailsElement);
panel.open = !matchMedia("(max-width: 640px), (max-height: 480px)").matches;
resize();
await followAddress();

listen(map, camera, {
  moved,
  home,
  tapped(pixel) {
    readout.pin(pixel);
    readOut();
  },
});
addEventListener("hashchange", () => void followAddress());
addEventListener("resize", () => {
  resize();
  if (isHome) home();
  else refresh();
});
panel.addEventListener("toggle", () => isHome && home());
const controls = find("#controls", HTMLFormElement);
controls.addEventListener("input", ({ target }) => caption(/** @type {HTMLInputElement} */ (target)));
controls.addEventListener("change", ({ target }) => void change(changed(settings, layer, /** @type {HTMLInputElement} */ (target))));
for (const id of ["play", ...OVERLAYS]) box(id).addEventListener("change", refresh);
/** A run that was stopped ends before the next begins. */
let playing = Promise.resolve();
box("advance").addEventListener("change", () => (playing = playing.then(playThroughTime)));
/** @type {Record<string, () => void | Promise<void>>} */
const buttons = { home, save, fit: fitColors, center: centerHere, reset: () => changeSome({}, ["color-range", "color-scale"]) };
for (const [id, action] of Object.entries(buttons)) {
  find(`#${id}`, HTMLElement).addEventListener("click", () => void Promise.resolve(action()).catch(report));
}
map.addEventListener("pointermove", (event) => {
  if (event.pointerType === "touch") return;
  readout.hover(pixelOf(event));
  readOut();
});
map.addEventListener("pointerleave", () => {
  readout.hover(undefined);
  readOut();
});
