// The performance profile, on an axis that fits the lines shown. Its ratios are rounded up, so "within" is always true.

// By their rank, as many as there is room for.
function ticksUpTo(end) {
  const powers = Array.from({length: Math.floor(Math.log10(end)) + 1}, (_, power) => 10 ** power), ticks = [];
  const finer = end > 100 ? [] : [2, 5, 20, 50, 3, 30, 1.5, 1.2];
  for (const tick of [...powers, ...finer].filter(tick => tick <= end)) {
    if (ticks.every(other => Math.abs(Math.log(tick / other)) >= 0.13 * Math.log(end))) ticks.push(tick);
  }
  return ticks;
}

for (const section of all("#profile")) {
  const {count, ratios, low, high} = JSON.parse(section.querySelector("[data-profile]").dataset.profile);
  const plot = section.querySelector(".plot"), limit = section.querySelector("select");
  const factor = section.querySelector("input[type=number]");
  const lines = all(".legend label", section).map((entry, k) => ({
    name: entry.querySelector("span").textContent,
    ratios: ratios[k],
    group: plot.querySelector(`.series[data-series="${k}"]`),
    tally: entry.appendChild(element("output")),
  }));
  const guide = plot.appendChild(shape("line", {class: "guide", y2: "100%"}));
  let end;
  const shown = () => lines.filter(line => !line.group.matches(".off"));
  const countWithin = (line, tau) => line.ratios.findLastIndex(ratio => ratio <= tau) + 1;
  const steps = line => [...new Set([1, ...line.ratios.filter(ratio => ratio <= end), end])];
  const across = tau => 100 * Math.log(tau) / Math.log(end);
  const down = number => 100 * (high - number / count) / (high - low);

  function drawLine(line, place, others) {
    const rises = line.ratios.flatMap((ratio, k) => ratio > 1 && ratio <= end ? `H${across(ratio)}V${down(k + 1)}` : []);
    line.group.querySelector(".line").setAttribute("d", `M0 ${down(countWithin(line, 1))}${rises.join("")}H100`);
    all("use", line.group).forEach((marker, k, markers) => {
      const tau = end ** ((k + (place + 0.5) / others.length) / markers.length);
      withAttributes(marker, {x: `${across(tau)}%`, y: `${down(countWithin(line, tau))}%`});
    });
  }

  function drawTick(tick) {
    const x = `${across(tick)}%`, label = shape("text", {class: "x-tick", x, y: "100%", dy: 16});
    label.textContent = tick > 1e5 ? `1e${Math.round(Math.log10(tick))}` : whole(tick);
    return [shape("line", {class: "grid", x1: x, x2: x, y2: "100%"}), label];
  }

  follow(section, () => {
    const slowest = Math.max(2, ...shown().map(line => line.ratios.at(-1) ?? 1)), tau = factor.valueAsNumber;
    end = Number(limit.value) || Number((1.5 * slowest).toPrecision(3));
    shown().forEach(drawLine);
    plot.querySelector(".x-ticks").replaceChildren(...ticksUpTo(end).flatMap(drawTick));
    for (const line of lines) line.tally.textContent = tau >= 1 ? `${whole(countWithin(line, tau))} of ${whole(count)}` : "";
    const isOnAxis = tau >= 1 && tau <= end, x = `${isOnAxis ? across(tau) : 0}%`;
    withAttributes(guide, {x1: x, x2: x, visibility: isOnAxis ? "visible" : "hidden"});
  });

  function spot(line, tau) {
    const box = plot.getBoundingClientRect(), number = countWithin(line, tau);
    return {
      text: `${line.name}: ${whole(number)} of ${whole(count)} within ${whole(tau)}× the best`,
      x: box.left + across(tau) / 100 * box.width,
      y: box.top + down(number) / 100 * box.height,
    };
  }

  makePointable(plot, event => {
    const box = plot.getBoundingClientRect(), share = Math.max(0, Math.min((event.clientX - box.left) / box.width, 1));
    return nearest(shown().map(line => spot(line, Number((end ** share).toPrecision(3)))), event);
  }, (group, index) => {
    const line = shown()[group = within(group, shown().length)], taus = line ? steps(line) : [];
    return [group, index = within(index, taus.length), line && spot(line, taus[index])];
  });
}
