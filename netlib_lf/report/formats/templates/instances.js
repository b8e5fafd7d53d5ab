// The map, and two solvers against each other. An amount is a number, or else the words for a failure.

const data = JSON.parse(document.getElementById("amounts")?.textContent ?? "null");
const MOST_APART = 5;  // instances that are listed for each of two solvers
const isSolved = amount => typeof amount === "number";

function inWords(solver, instance) {
  const amount = data.amounts[solver][instance], reason = data.reasons[solver][instance];
  if (!isSolved(amount)) return reason ? `${amount} (${reason})` : amount;
  if (!data.isTime) return whole(Math.round(amount));
  return amount < 0.9995 ? `${figure(amount * 1e3)} ms` : `${figure(amount)} s`;
}

function makeMapPointable(map) {
  const spotAt = (row, column) => {
    [row, column] = [within(row, data.solvers.length), within(column, data.instances.length)];
    const box = map.getBoundingClientRect(), amount = data.amounts[row][column];
    const best = Math.min(...data.amounts.map(own => own[column]).filter(isSolved));
    const ratio = !isSolved(amount) ? "" : amount === best ? ", the best" : `, ${figure(amount / best)}× the best`;
    return [row, column, {
      text: `${data.instances[column]}, ${data.solvers[row]}: ${inWords(row, column)}${ratio}`,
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

function ratioInWords(first, second) {
  const [upper, lower] = first < second ? [first, second] : [second, first], lead = data.leads[lower][upper];
  if (!lead) return "No instance was solved by both.";
  const [ratio, count] = lead, [slow, fast] = (ratio < 1 ? [upper, lower] : [lower, upper]).map(k => data.solvers[k]);
  return `${slow} took ${figure(Math.max(ratio, 1 / ratio))}× ${data.asMuch} as ${fast} on the ${whole(count)} that both `
    + "solved, as a geometric mean.";
}

function whereItLeads(own, rival, instances) {
  const solved = instances.filter(k => isSolved(data.amounts[own][k])), parts = [];
  const ratio = k => data.amounts[rival][k] / data.amounts[own][k];
  const list = (some, words) => element("ul", ...some.map(k => element("li", `${data.instances[k]}: ${words(k)}`)));
  const ahead = solved.filter(k => ratio(k) > 1).sort((one, other) => ratio(other) - ratio(one)).slice(0, MOST_APART);
  const alone = solved.filter(k => !isSolved(data.amounts[rival][k]));
  if (ahead.length) {
    const words = k => `${figure(ratio(k))}× (${inWords(own, k)} against ${inWords(rival, k)})`;
    parts.push(element("h3", `Where ${data.solvers[own]} is furthest ahead`), list(ahead, words));
  }
  if (alone.length) {
    const title = `${data.solvers[rival]} failed on ${whole(alone.length)} that ${data.solvers[own]} solved`;
    const fold = element("details", element("summary", title), list(alone, k => inWords(rival, k)));
    parts.push(Object.assign(fold, {open: alone.length <= MOST_APART}));
  }
  return parts;
}

function drawPair(section) {
  const [first, second] = all("select", section).map(choice => choice.selectedIndex);
  const {low, high} = section.querySelector(".panels").dataset, ahead = [0, 0];
  const percent = amount => isSolved(amount) ? 100 * Math.log(amount / low) / Math.log(high / low) : 100;
  const instances = [...data.instances.keys()].filter(k => [first, second].every(row => data.amounts[row][k] !== "not run"));
  const marks = instances.map(k => {
    const [x, y] = [data.amounts[first][k], data.amounts[second][k]], areSolved = isSolved(x) && isSolved(y);
    if (percent(x) !== percent(y)) ahead[percent(x) < percent(y) ? 0 : 1] += 1;
    const fill = areSolved ? "#0072B2" : "#fff", apart = areSolved ? `; ${figure(Math.max(x / y, y / x))}× apart` : "";
    const mark = shape("use", {href: "#shape0", x: `${percent(x)}%`, y: `${100 - percent(y)}%`, fill, stroke: "#0072B2"});
    const amounts = [first, second].map(row => `${data.solvers[row]} ${inWords(row, k)}`);
    mark.dataset.tip = `${data.instances[k]}: ${amounts.join(", ")}${apart}`;
    return mark;
  });
  section.querySelector(".series").replaceChildren(...marks);
  section.querySelector(".x-title span").textContent = data.solvers[first];
  section.querySelector(".y-title span").textContent = data.solvers[second];
  section.querySelector(".tally").textContent = first === second ? "Choose two different solvers."
    : `${data.solvers[first]} is ahead on ${whole(ahead[0])} of ${whole(marks.length)}, and ${data.solvers[second]} on `
    + `${whole(ahead[1])}. ${ratioInWords(first, second)} None of this is tested for noise.`;
  section.querySelector(".apart").replaceChildren(...whereItLeads(first, second, instances), ...whereItLeads(second, first, instances));
}

all("#map .pointable").forEach(makeMapPointable);
for (const section of all("#pair")) follow(section, () => drawPair(section));
