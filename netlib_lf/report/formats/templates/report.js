"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const tip = document.getElementById("tip"), ring = document.getElementById("ring");
const data = JSON.parse(document.getElementById("amounts")?.textContent ?? "null");
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const REACH = 30;  // pixels from the pointer to a mark

// Pointing. A spot is a text and its place in the window. A plot gives its spots in groups, such as its lines.

function point(spot) {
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
    point(spot);
  };
  for (const name of ["pointermove", "pointerdown"]) plot.addEventListener(name, event => point(spotUnder(event)));
  plot.addEventListener("pointerleave", event => event.pointerType === "touch" || point(null));
  plot.addEventListener("blur", () => point(null));
  plot.addEventListener("focus", () => plot.matches(":focus-visible") && step(0, 0));
  plot.addEventListener("keydown", event => {
    if (event.key === "Escape") point(null);
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    step(...ARROWS[event.key]);
  });
}

const within = (value, length) => Math.max(0, Math.min(value, length - 1));

for (const title of all(".pointable title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}
for (const plot of all(".plot, .rows")) {
  makePointable(plot, event => nearest(spotsOf(plot).flat(), event), (group, index) => {
    const groups = spotsOf(plot), spots = groups[group = within(group, groups.length)] ?? [];
    return [group, index = within(index, spots.length), spots[index]];
  });
}

// A legend's entry picks out its line, or hides it.

for (const entry of all(".lines .legend label")) {
  const lines = all(".series", entry.closest(".lines")), box = entry.querySelector("input");
  const isOwn = line => line.dataset.series === entry.dataset.series;
  const pick = isPicked => lines.forEach(line => {
    line.classList.toggle("picked", isPicked && box.checked && isOwn(line));
    line.classList.toggle("faint", isPicked && box.checked && !isOwn(line));
  });
  for (const name of ["pointerenter", "focusin"]) entry.addEventListener(name, () => pick(true));
  for (const name of ["pointerleave", "focusout"]) entry.addEventListener(name, () => pick(false));
  box.addEventListener("change", () => {
    lines.filter(isOwn).forEach(line => line.classList.toggle("off", !box.checked));
    pick(false);
  });
}

// The map, and two solvers against each other. An amount is a number, or else the words for a failure.

const isSolved = amount => typeof amount === "number";
const figure = value => value.toLocaleString("en", {minimumSignificantDigits: 3, maximumSignificantDigits: 3});

function inWords(amount) {
  if (!isSolved(amount)) return amount;
  if (!data.isTime) return Math.round(amount).toLocaleString("en");
  return amount < 0.9995 ? `${figure(amount * 1e3)} ms` : `${figure(amount)} s`;
}

function makeMapPointable(map) {
  const spotAt = (row, column) => {
    [row, column] = [within(row, data.solvers.length), within(column, data.instances.length)];
    const box = map.getBoundingClientRect(), amount = data.amounts[row][column];
    const best = Math.min(...data.amounts.map(own => own[column]).filter(isSolved));
    const ratio = !isSolved(amount) ? "" : amount === best ? ", the best" : `, ${figure(amount / best)}× the best`;
    return [row, column, {
      text: `${data.instances[column]}, ${data.solvers[row]}: ${inWords(amount)}${ratio}`,
      x: box.left + (column + 0.5) * box.width / data.instances.length,
      y: box.top + (row + 0.5) * box.height / data.solvers.length,
    }];
  };
  makePointable(map, event => {
    const box = map.getBoundingClientRect();
    const row = Math.floor((event.clientY - box.top) / box.height * data.solvers.length);
    return spotAt(row, Math.floor((event.clientX - box.left) / box.width * data.instances.length))[2];
  }, spotAt);
}

function drawPair(section) {
  const [first, second] = all("select", section).map(choice => choice.selectedIndex);
  const {low, high} = section.querySelector(".panels").dataset, ahead = [0, 0];
  const percent = amount => isSolved(amount) ? 100 * Math.log(amount / low) / Math.log(high / low) : 100;
  const marks = data.instances.flatMap((name, k) => {
    const [x, y] = [data.amounts[first][k], data.amounts[second][k]];
    if (x === "not run" || y === "not run") return [];
    if (percent(x) !== percent(y)) ahead[percent(x) < percent(y) ? 0 : 1] += 1;
    const mark = document.createElementNS(section.querySelector(".plot").namespaceURI, "use");
    const fill = isSolved(x) && isSolved(y) ? "#0072B2" : "#fff";
    const attributes = {href: "#shape0", x: `${percent(x)}%`, y: `${100 - percent(y)}%`, fill, stroke: "#0072B2"};
    for (const [name, value] of Object.entries(attributes)) mark.setAttribute(name, value);
    mark.dataset.tip = `${name}: ${data.solvers[first]} ${inWords(x)}, ${data.solvers[second]} ${inWords(y)}`;
    return [mark];
  });
  section.querySelector(".series").replaceChildren(...marks);
  section.querySelector(".x-title span").textContent = data.solvers[first];
  section.querySelector(".y-title span").textContent = data.solvers[second];
  section.querySelector(".tally").textContent = `${data.solvers[first]} is ahead on ${ahead[0]} of ${marks.length}, `
    + `and ${data.solvers[second]} on ${ahead[1]}, with no test for noise.`;
}

all("#map .pointable").forEach(makeMapPointable);
for (const section of all("#pair")) {
  section.addEventListener("change", () => drawPair(section));
  drawPair(section);
}

// Tables

for (const table of all("#sortable")) {
  const body = table.tBodies[0], heads = [...table.tHead.rows[0].cells];
  heads.forEach((head, k) => head.addEventListener("click", () => {
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    heads.forEach(other => other.removeAttribute("aria-sort"));
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort((first, second) => {
      const a = first.cells[k], b = second.cells[k];
      if (!head.classList.contains("n")) return sign * a.textContent.localeCompare(b.textContent, "en", {numeric: true});
      return (!a.dataset.v - !b.dataset.v) || sign * (a.dataset.v - b.dataset.v) || 0;  // blanks go last
    }));
  }));
  document.getElementById("filter").addEventListener("input", event => {
    const wanted = event.target.value.toLowerCase();
    for (const row of body.rows) row.hidden = !row.textContent.toLowerCase().includes(wanted);
  });
}

// A number that the edge cuts short must not look whole: 7.4e-13 would read as 7.4e-1.
for (const box of all(".scroll")) {
  const fold = box.closest("details");
  const mark = () => {
    if (fold && !fold.open) return;  // measuring would lay the table out
    box.previousElementSibling.hidden = box.scrollWidth <= box.clientWidth + 1;
    box.classList.toggle("cut", box.scrollLeft + box.clientWidth < box.scrollWidth - 1);
  };
  box.addEventListener("scroll", mark);
  fold?.addEventListener("toggle", mark);
  window.addEventListener("resize", mark);
  mark();
}
