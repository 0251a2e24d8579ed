// Lets a visitor star, strike and merge concepts, and saves the list that `add --concepts` takes.

const list = JSON.parse(document.querySelector("#your-list script").textContent);
// Each concept's name and synonyms, as cells of the file.
const cellsOf = new Map(list.concepts);
const firstStarred = new Set(list.starred);
const storageKey = `learnwalk ${list.digest}`;
const mergeDialog = document.querySelector("#merge");
const mergeInput = document.querySelector("#merge-into");

// Only the changes are kept, so that they also suit a later report on the same network.
const changes = { stars: new Map(), struck: new Map(), merged: new Map() };

const isStarred = (name) => changes.stars.get(name) ?? firstStarred.has(name);
const ownerOf = (name) => (changes.merged.has(name) ? ownerOf(changes.merged.get(name)) : name);

function star(name, wanted) {
  if (wanted === firstStarred.has(name)) changes.stars.delete(name);
  else changes.stars.set(name, wanted);
}

function listText() {
  const lines = new Map();
  for (const [name, [cell, ...synonyms]] of cellsOf) {
    const mark = changes.struck.has(name) ? list.marks.struck : isStarred(name) ? list.marks.starred : "";
    if (!changes.merged.has(name)) lines.set(name, [cell, mark, ...synonyms]);
  }
  for (const name of changes.merged.keys()) lines.get(ownerOf(name)).push(...cellsOf.get(name));
  return [list.header, ...lines.values()].map((cells) => `${cells.join(",")}\n`).join("");
}

function saveList() {
  // Without the byte order mark, a spreadsheet garbles accents.
  const href = URL.createObjectURL(new Blob(["\ufeff", listText()], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: list.file }).click();
}

// A browser may refuse storage to a local file. The changes then last until the page is closed.
function withStorage(use) {
  try {
    use(localStorage);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

function restoreChanges(storage) {
  for (const [kind, entries] of JSON.parse(storage.getItem(storageKey)) ?? []) {
    const known = entries.filter(([name, value]) => cellsOf.has(name) && (kind !== "merged" || cellsOf.has(value)));
    changes[kind] = new Map(known);
  }
  // A star that this report already has is a change no more.
  changes.stars.forEach((wanted, name) => star(name, wanted));
}

function showMarks(box) {
  const { name } = box.dataset;
  const [starButton, strikeButton, mergeButton] = box.querySelectorAll("button");
  const [isStruck, isMerged] = [changes.struck.has(name), changes.merged.has(name)];
  starButton.textContent = isStarred(name) ? "★" : "☆";
  starButton.setAttribute("aria-pressed", isStarred(name));
  starButton.disabled = isStruck || isMerged;
  if (!list.from_text) return;
  strikeButton.setAttribute("aria-pressed", isStruck);
  strikeButton.disabled = isMerged;
  mergeButton.setAttribute("aria-pressed", isMerged);
  mergeButton.disabled = isStruck;
  box.querySelector("span").textContent = isMerged ? `into ${ownerOf(name)}` : "";
  box.closest("tr").previousSibling.classList.toggle("gone", isStruck || isMerged);
}

function showChanges() {
  document.querySelectorAll(".marks").forEach(showMarks);
  const { stars, struck, merged } = changes;
  const starred = [...stars.values()].filter(Boolean).length;
  const counts = { starred, unstarred: stars.size - starred, struck: struck.size, merged: merged.size };
  const said = Object.entries(counts).filter(([, count]) => count).map(([what, count]) => `${count} ${what}`);
  document.querySelector("#list-bar span").textContent = said.join(", ") || "No changes yet";
  document.querySelector("#list-bar").classList.toggle("changed", said.length > 0);
}

function keepChanges() {
  const entries = Object.entries(changes).map(([kind, map]) => [kind, [...map]]);
  withStorage((storage) => storage.setItem(storageKey, JSON.stringify(entries)));
  showChanges();
}

const canTakeIn = (owner, name) => owner !== name && !changes.merged.has(owner) && !changes.struck.has(owner);

function askWhereToMerge(name) {
  const choices = [...cellsOf.keys()].filter((owner) => canTakeIn(owner, name));
  const typed = () =>
    choices.find((owner) => owner === mergeInput.value) ??
    choices.find((owner) => fold(owner) === fold(mergeInput.value.trim()));
  mergeDialog.querySelector("i").textContent = name;
  mergeDialog.querySelector("datalist").replaceChildren(...choices.map((owner) => new Option(owner, owner)));
  mergeInput.value = "";
  mergeInput.oninput = () => mergeInput.setCustomValidity(typed() ? "" : "Choose another concept of the list.");
  mergeInput.form.onsubmit = () => {
    changes.merged.set(name, typed());
    if (isStarred(name)) star(typed(), true);
    keepChanges();
  };
  mergeDialog.showModal();
}

// Fills a box in a table with the buttons for one concept.
function drawMarks(box, name) {
  const actions = {
    Star: () => star(name, !isStarred(name)),
    Strike: () => changes.struck.delete(name) || changes.struck.set(name, true),
    Merge: () => changes.merged.delete(name) || askWhereToMerge(name),
  };
  box.dataset.name = name;
  for (const label of list.from_text ? Object.keys(actions) : ["Star"]) {
    const button = add(box, "button", { textContent: label, className: "action" });
    button.setAttribute("aria-label", `${label} ${name}`);
    button.addEventListener("click", () => {
      actions[label]();
      keepChanges();
    });
  }
  add(box, "span", { className: "quiet" });
  showMarks(box);
}

document.querySelector("#save-list").addEventListener("click", saveList);
document.querySelector("#cancel-merge").addEventListener("click", () => mergeDialog.close());
document.querySelector("#undo-all").addEventListener("click", () => {
  if (!confirm("Undo all your changes to the list?")) return;
  Object.values(changes).forEach((map) => map.clear());
  keepChanges();
});
withStorage(restoreChanges);
showChanges();
