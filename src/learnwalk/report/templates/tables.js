// Draws each .searchable from the JSON inside it. Users' text only ever goes into textContent.

const MORE_ROWS = 100;
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

function percent(value) {
  if (value > 0.99) return ">99%";
  return value > 0 && value < 0.01 ? "<1%" : `${Math.round(100 * value)}%`;
}

function digits(value, count) {
  return value.toLocaleString("en", { maximumSignificantDigits: count });
}

const FORMATS = {
  text: (value) => value,
  label: (value) => value,
  chapter: (value, chapters) => chapters.findLast(([, first]) => first <= value)[0],
  passage: ([, title]) => title,
  number: (value) => (value === null ? "" : digits(value, 7)),
  chance: percent,
  position: (value) => `${Math.round(100 * value)}%`,
  effort: (value) => (value === null ? "out of reach" : `${digits(value, 2)}×`),
  change: (value) => {
    const points = Math.round(100 * Math.abs(value));
    return points ? `${value > 0 ? "+" : "−"}${points}` : "0";
  },
};
const WORDS = new Set(["text", "label", "chapter", "passage"]);

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function fold(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function searchable(cell, kind) {
  return ["text", "label", "passage"].includes(kind) ? FORMATS[kind](cell) : "";
}

// On a line of their own, below the row that they belong to.
// The tables that have notes are those of this book's concepts, which a visitor can mark.
function drawDetails(row, note, [, , source, quote] = []) {
  if (note === undefined && !source && !quote) return;
  row.className = "continued";
  const cell = add(add(row.parentNode, "tr"), "td", { colSpan: row.cells.length });
  const details = add(cell, "div", { className: "details" });
  if (note !== undefined) drawMarks(add(details, "div", { className: "marks" }), row.cells[0].textContent);
  const text = add(details, "div");
  if (note) add(text, "p", { className: "quiet note", textContent: note });
  if (quote) add(text, "blockquote", { textContent: quote });
  if (source) add(text, "span", { className: "source", textContent: source });
}

function ascending(kind) {
  if (kind === "text" || kind === "label") return collator.compare;
  if (kind === "passage") return ([a], [b]) => a - b;
  // Out of reach, which is null, is more than any effort.
  return (a, b) => (a === b ? 0 : (a ?? Infinity) - (b ?? Infinity));
}

function drawTable(box) {
  const { columns, rows, chapters, total, notes = [] } = JSON.parse(box.querySelector("script").textContent);
  const { noun } = box.dataset;
  const firstRows = Number(box.dataset.rows);
  const entries = rows.map((cells, row) => ({
    cells,
    note: notes[row],
    words: fold(cells.map((cell, at) => searchable(cell, columns[at].kind)).join("\n")),
  }));
  let shown = firstRows;

  const search = add(box, "input", { type: "search", placeholder: `Search the ${noun}` });
  search.setAttribute("aria-label", search.placeholder);
  search.hidden = rows.length <= firstRows;
  const table = add(add(box, "div", { className: "scroll" }), "table");
  const head = add(add(table, "thead"), "tr");
  const body = add(table, "tbody");
  const foot = add(box, "p", { className: "quiet spread" });
  const count = add(foot, "span", { role: "status" });
  const more = add(foot, "button", { textContent: "Show more", className: "more" });

  function drawRow({ cells, note }) {
    const row = add(body, "tr");
    columns.forEach(({ kind }, at) => {
      const cell = add(row, "td", {
        textContent: FORMATS[kind](cells[at], chapters),
        className: WORDS.has(kind) ? kind : `number ${kind}`,
      });
      if (kind === "chance") cell.style.setProperty("--chance", cells[at]);
      if (kind === "chapter") cell.title = `sentence ${digits(cells[at], 9)}`;
    });
    drawDetails(row, note, cells[columns.findIndex(({ kind }) => kind === "passage")]);
  }

  function draw() {
    const wanted = fold(search.value).split(/\s+/);
    const found = entries.filter(({ words }) => wanted.every((word) => words.includes(word)));
    body.replaceChildren();
    found.slice(0, shown).forEach(drawRow);
    more.hidden = found.length <= shown;
    const cut = total > rows.length ? ` (the CSV file has all ${digits(total, 9)})` : "";
    count.textContent = found.length
      ? `Showing ${digits(Math.min(shown, found.length), 9)} of ${digits(found.length, 9)}${cut}`
      : `Nothing matches “${search.value}”${cut}`;
  }

  columns.forEach(({ label, kind }, at) => {
    const heading = add(head, "th", { className: WORDS.has(kind) ? "" : "number" });
    add(heading, "button", { textContent: label }).addEventListener("click", () => {
      const rising = heading.getAttribute("aria-sort") !== "ascending";
      for (const other of head.cells) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
      const compare = ascending(kind);
      entries.sort((a, b) => (rising ? 1 : -1) * compare(a.cells[at], b.cells[at]));
      draw();
    });
  });
  search.addEventListener("input", () => {
    shown = firstRows;
    draw();
  });
  more.addEventListener("click", () => {
    shown += MORE_ROWS;
    draw();
  });
  draw();
}

document.querySelectorAll(".searchable").forEach(drawTable);
