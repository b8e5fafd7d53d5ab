// A legend's entry picks out its line, or hides it.

for (const section of all(".lines")) {
  const lines = all(".series", section), boxes = all(".legend input", section);
  const pick = own => lines.forEach(line => {
    const isPicked = boxes[own]?.checked ?? false, isOwn = line.dataset.series === String(own);
    line.classList.toggle("picked", isPicked && isOwn);
    line.classList.toggle("faint", isPicked && !isOwn);
  });
  all(".legend label", section).forEach((entry, own) => {
    for (const name of ["pointerenter", "focusin"]) entry.addEventListener(name, () => pick(own));
    for (const name of ["pointerleave", "focusout", "change"]) entry.addEventListener(name, () => pick(null));
  });
  for (const button of all("button[data-show]", section)) {
    button.addEventListener("click", () => {
      for (const box of boxes) box.checked = button.dataset.show === "all";
      section.dispatchEvent(new Event("input"));
    });
  }
  follow(section, () => lines.forEach(line => line.classList.toggle("off", boxes[line.dataset.series]?.checked === false)));
}
