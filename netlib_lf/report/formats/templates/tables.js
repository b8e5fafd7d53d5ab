// Sorting and filtering the table of each instance, whose rows begin with the instance, the solver and the status.

const STATUS = 2;
const textOf = cell => (cell.querySelector("summary") ?? cell).textContent;

function makeSortable(table) {
  const body = table.tBodies[0], heads = [...table.tHead.rows[0].cells], byText = new Intl.Collator("en", {numeric: true});
  heads.forEach((head, k) => head.addEventListener("click", () => {
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    heads.forEach(other => other.removeAttribute("aria-sort"));
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort((first, second) => {
      const a = first.cells[k], b = second.cells[k];
      if (head.matches(".n")) return (!a.dataset.v - !b.dataset.v) || sign * (a.dataset.v - b.dataset.v) || 0;  // blanks go last
      const failuresFirst = k === STATUS ? second.matches(".failed") - first.matches(".failed") : 0;
      return sign * (failuresFirst || byText.compare(textOf(a), textOf(b)));
    }));
  }));
}

// A cell that failed in "1/2 solved" is not found by "solved".
function namesOf(row) {
  const [instance, solver, status] = [0, 1, STATUS].map(k => textOf(row.cells[k]).toLowerCase());
  const words = status.replace(/\(\d+\/\d+ solved\)/, "").match(/\w+/g) ?? [];
  return [instance, solver, ...words, ...(row.matches(".failed") ? ["failed"] : [])];
}

// A row must have every word. A word that is a whole name finds only that name, and any other is a part of one.
function makeFilterable(table, filter) {
  const rows = [...table.tBodies[0].rows], names = rows.map(namesOf), known = new Set(names.flat());
  follow(filter, () => {
    const words = filter.value.toLowerCase().match(/\S+/g) ?? [];
    const has = (own, word) => known.has(word) ? own.includes(word) : own.some(name => name.includes(word.replace(/^\*|\*$/g, "")));
    rows.forEach((row, k) => row.hidden = !words.every(word => has(names[k], word)));
    const count = `${whole(rows.filter(row => !row.hidden).length)} of ${whole(rows.length)} rows`;
    document.getElementById("filtered").textContent = words.length ? `${count} match “${filter.value.trim()}”.` : "";
  });
}

for (const table of all("#sortable")) {
  makeSortable(table);
  makeFilterable(table, document.getElementById("filter"));
}

// A number that the edge cuts short must not look whole: 7.4e-13 would read as 7.4e-1.
for (const box of all(".scroll")) {
  const fold = box.closest("details");
  const mark = () => {
    if (fold && !fold.open) return;  // measuring would lay the table out
    box.previousElementSibling.hidden = box.scrollWidth <= box.clientWidth + 1;
    box.classList.toggle("shifted", box.scrollLeft > 0);
    box.classList.toggle("cut", box.scrollLeft + box.clientWidth < box.scrollWidth - 1);
  };
  box.addEventListener("scroll", mark);
  fold?.addEventListener("toggle", mark);
  window.addEventListener("resize", mark);
  mark();
}
