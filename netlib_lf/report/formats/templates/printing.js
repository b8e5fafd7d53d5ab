// A table that is wider than the paper is printed in parts, each with the columns that name its rows.

const PAPER = 680;  // pixels between the margins of A4 or Letter

function copyForPaper(table) {
  const copy = table.cloneNode(true);
  copy.removeAttribute("id");
  copy.classList.add("part");
  for (const button of all("button", copy)) button.replaceWith(button.textContent);  // later pages would leave it blank
  return copy;
}

function leastWidths(table) {
  const probe = document.body.appendChild(copyForPaper(table));
  probe.style.width = "min-content";
  const widths = all("th", probe).map(head => head.getBoundingClientRect().width);
  probe.remove();
  return widths;
}

// The columns of each part. The parts are about equally wide.
function columnsInParts(table) {
  const widths = leastWidths(table), naming = all("th:not(.n)", table).map(head => head.cellIndex);
  const widthOf = columns => columns.reduce((sum, k) => sum + widths[k], 0);
  const others = [...widths.keys()].slice(naming.length);
  for (let count = 1; count <= others.length; count++) {
    const edge = k => Math.round(k * others.length / count);
    const parts = Array.from({length: count}, (_, k) => [...naming, ...others.slice(edge(k), edge(k + 1))]);
    if (count === others.length || parts.every(columns => widthOf(columns) <= PAPER)) return parts;
  }
  return [naming];
}

window.addEventListener("beforeprint", () => {
  all(".parts").forEach(old => old.remove());
  for (const box of all(".scroll").filter(box => !box.closest("details.long:not([open])"))) {
    const table = box.firstElementChild, parts = columnsInParts(table);
    const copies = parts.map((columns, k) => {
      const copy = copyForPaper(table);
      for (const row of copy.rows) row.replaceChildren(...columns.map(column => row.cells[column]));
      if (parts.length > 1) copy.createCaption().textContent = `${box.getAttribute("aria-label")}, part ${k + 1} of ${parts.length}`;
      return copy;
    });
    box.after(withAttributes(element("div", ...copies), {class: "parts"}));
  }
});
