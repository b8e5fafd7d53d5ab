"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const within = (value, length) => Math.max(0, Math.min(value, length - 1));
const whole = number => number.toLocaleString("en");
const figure = value => value.toLocaleString("en", {minimumSignificantDigits: 3, maximumSignificantDigits: 3});

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function withAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, value);
  return target;
}

const shape = (tag, attributes) => withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);

// Keeps what is shown in step with the controls in `part`. After Back, a browser refills them late and sends no event.
function follow(part, draw) {
  part.addEventListener("input", draw);
  window.addEventListener("pageshow", () => setTimeout(draw));
  draw();
}
