// Drag, wheel, pinch and keys.

/** @import { Camera, Pair } from "./camera.js" */

/** Wheel travel for one level, in CSS pixels. */
const WHEEL = 150;
/** How long after the last turn of the wheel the zoom settles on a level, in milliseconds. */
const SETTLE = 140;
/** How far a finger may move in a tap, in CSS pixels. */
const TREMOR = 8;
/** @type {Record<string, Pair | undefined>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, number | undefined>} */
const STEPS = { "+": 1, "=": 1, "-": -1, _: -1 };

/** @param {MouseEvent} event @returns {Pair} */
export const pixelOf = (event) => [event.clientX * devicePixelRatio, event.clientY * devicePixelRatio];

/**
 * @param {HTMLElement} map
 * @param {Camera} camera
 * @param {{ moved: () => void, home: () => void, tapped: (pixel: Pair) => void }} actions
 */
export function listen(map, camera, { moved, home, tapped }) {
  /** @type {Map<number, Pair>} */
  const fingers = new Map();
  let timer = 0;
  /** The level at which the latest zoom began. @type {number | undefined} */
  let start;
  /** Where a press began, for as long as it may be a tap. @type {Pair | undefined} */
  let press;

  /** Any zoom that was more than a tremor goes on to the next level. @param {Pair} pivot */
  function settle(pivot) {
    const change = camera.zoom - (start ?? camera.zoom);
    if (change !== 0) camera.zoomTo(Math.round(camera.zoom + 0.35 * Math.sign(change)), pivot);
    start = undefined;
    moved();
  }

  /** @returns {{ middle: Pair, spread: number }} */
  function grip() {
    const [a = [0, 0], b = a] = [...fingers.values()];
    return { middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], spread: Math.hypot(a[0] - b[0], a[1] - b[1]) };
  }

  map.addEventListener("pointerdown", (event) => {
    map.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pixelOf(event));
    press = fingers.size === 1 ? pixelOf(event) : undefined;
  });
  map.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId)) return;
    const before = grip();
    fingers.set(event.pointerId, pixelOf(event));
    const { middle, spread } = grip();
    if (press && Math.hypot(middle[0] - press[0], middle[1] - press[1]) > TREMOR * devicePixelRatio) press = undefined;
    camera.pan(middle[0] - before.middle[0], middle[1] - before.middle[1]);
    if (spread > 0 && before.spread > 0) {
      start ??= camera.zoom;
      camera.zoomTo(camera.zoom + Math.log2(spread / before.spread), middle);
    }
    moved();
  });
  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    map.addEventListener(name, (event) => {
      if (!press) settle(grip().middle);
      fingers.delete(event.pointerId);
      if (press && name === "pointerup") tapped(pixelOf(event));
      press = undefined;
    });
  }
  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    // A pinch on a touchpad comes as a wheel with Ctrl, in small steps.
    const travel = event.deltaY * (event.deltaMode === 0 ? 1 : 35) * (event.ctrlKey ? 3 : 1);
    start ??= camera.zoom;
    camera.zoomTo(camera.zoom - travel / WHEEL, pixelOf(event));
    clearTimeout(timer);
    timer = setTimeout(() => settle(pixelOf(event)), SETTLE);
    moved();
  }, { passive: false });
  map.addEventListener("dblclick", (event) => {
    camera.step(event.shiftKey ? -1 : 1, pixelOf(event));
    moved();
  });
  addEventListener("keydown", (event) => {
    const isInControl = event.target instanceof Element && event.target.closest("form") !== null;
    if (isInControl || event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, step] = [ARROWS[event.key], STEPS[event.key]];
    if (arrow) camera.pan((arrow[0] * camera.size[0]) / 8, (arrow[1] * camera.size[1]) / 8);
    else if (step) camera.step(step);
    else if (event.key !== "0" && event.key !== "Home") return;
    event.preventDefault();
    if (arrow || step) moved();
    else home();
  });
}
