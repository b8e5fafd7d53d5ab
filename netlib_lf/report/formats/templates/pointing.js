// Pointing. A spot is a text and its place in the window. A plot gives its spots in groups, such as its lines.

const tip = document.getElementById("tip"), ring = document.getElementById("ring");
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const REACH = 30;  // pixels from the pointer to a mark
let pointedPlot = null;

function point(spot, plot = null) {
  pointedPlot = plot;
  tip.hidden = ring.hidden = !spot;
  if (!spot) return;
  tip.textContent = spot.text;
  tip.style.left = "0";
  const left = Math.min(spot.x + 12, document.documentElement.clientWidth - tip.offsetWidth - 4);
  Object.assign(tip.style, {left: `${Math.max(left, 0) + scrollX}px`, top: `${spot.y + scrollY + 14}px`});
  Object.assign(ring.style, {left: `${spot.x + scrollX}px`, top: `${spot.y + scrollY}px`});
}

function spotsOf(plot) {
  return all(".series:not(.off), svg.track", plot).reverse().map(group => {
    const box = group.closest("svg").getBoundingClientRect();
    return all("[data-tip]", group).map(mark => {
      const share = name => parseFloat(mark.getAttribute(name) ?? mark.getAttribute(`c${name}`)) / 100;
      return {text: mark.dataset.tip, x: box.left + share("x") * box.width, y: box.top + share("y") * box.height};
    });
  }).filter(spots => spots.length).sort((one, other) => plot.matches(".rows") ? one[0].y - other[0].y : 0);
}

function nearest(spots, event) {
  const distance = spot => Math.hypot(spot.x - event.clientX, spot.y - event.clientY);
  const best = spots.reduce((best, spot) => best && distance(best) <= distance(spot) ? best : spot, null);
  return best && distance(best) <= REACH ? best : null;
}

// `spotAt(group, index)` takes whole numbers of any size, and returns them within range, with the spot.
function makePointable(plot, spotUnder, spotAt) {
  let group = 0, index = 0;
  const step = (across, down) => {
    let spot;
    [group, index, spot] = spotAt(group + down, index + across);
    point(spot, plot);
  };
  for (const name of ["pointermove", "pointerdown"]) plot.addEventListener(name, event => point(spotUnder(event), plot));
  plot.addEventListener("pointerleave", event => event.pointerType === "touch" || point(null));
  plot.addEventListener("blur", () => pointedPlot === plot && point(null));  // a tap on another has come first
  plot.addEventListener("focus", () => plot.matches(":focus-visible") && step(0, 0));
  plot.addEventListener("keydown", event => {
    if (event.key === "Escape") point(null);
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    step(...ARROWS[event.key]);
  });
}

document.addEventListener("pointerdown", event => event.target.closest(".pointable") || point(null));
for (const title of all(".pointable title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}
for (const plot of all(".lines:not(#profile) .plot, .rows")) {
  makePointable(plot, event => nearest(spotsOf(plot).flat(), event), (group, index) => {
    const groups = spotsOf(plot), spots = groups[group = within(group, groups.length)] ?? [];
    return [group, index = within(index, spots.length), spots[index]];
  });
}
