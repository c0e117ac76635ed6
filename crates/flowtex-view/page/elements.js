// Finds and fills the page's elements. Names come from files, so they are only ever set as text.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** Sets an element's text, and hides it if there is none. @param {string} selector @param {string} text */
export function write(selector, text) {
  const element = find(selector, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
  element.hidden = text === "";
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} textContent
 */
export const create = (tag, textContent = "") => Object.assign(document.createElement(tag), { textContent });

/** A number in four digits, with an exponent if it is very small or large. @param {number} value */
export function short(value) {
  const rounded = Number(value.toPrecision(4));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e7);
  return isPlain ? String(rounded) : rounded.toExponential();
}
