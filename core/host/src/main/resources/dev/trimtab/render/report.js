for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "descending" ? 1 : -1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const numeric = heading.classList.contains("n");
    const rows = [...body.rows].map((row) => {
      const cell = row.cells[heading.cellIndex];
      return { row, key: numeric ? Number(cell.dataset.value ?? -Number.MAX_VALUE) : cell.textContent };
    });
    rows.sort((a, b) => direction * (numeric ? a.key - b.key : a.key.localeCompare(b.key, "en", { numeric: true })));
    body.replaceChildren();
    for (const { row } of rows) body.append(row);
  });
}
for (const button of document.querySelectorAll(".code button")) {
  button.addEventListener("click", async () => {
    const code = button.previousElementSibling;
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
  });
}
// In a notebook the page has no address of its own, so a plain link would leave it.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", (click) => {
    click.preventDefault();
    const target = document.getElementById(link.getAttribute("href").slice(1));
    document.querySelector(".reached")?.classList.remove("reached");
    target.classList.add("reached");
    target.closest("details")?.setAttribute("open", "");
    target.scrollIntoView({ block: target.tagName === "TR" ? "center" : "start" });
  });
}
for (const button of document.querySelectorAll(".flame button")) {
  button.addEventListener("click", () => {
    const again = button.parentNode.matches(".widened:not(:has(.widened))");
    for (const box of document.querySelectorAll(".widened")) box.classList.remove("widened");
    for (let box = button.parentNode; !again && !box.matches(".flame"); box = box.parentNode) box.classList.add("widened");
  });
}
