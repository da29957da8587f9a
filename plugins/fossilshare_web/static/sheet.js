// A sheet with each column's reading above it, and the lists that settle a column.
// Text from files only ever becomes text nodes.
"use strict";

const BASES = { ar: "as received", ad: "air-dried", dry: "dry", daf: "dry and ash-free" };
const EXAMPLE_CELLS = 3;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A spreadsheet's name for a column, counted from 1. */
function letters(number) {
  return (number > 26 ? letters(Math.floor((number - 1) / 26)) : "") + String.fromCharCode(65 + ((number - 1) % 26));
}

function readingButton(column, edit) {
  const words = column.state === "doubtful" ? `? ${column.meaning || "to settle"}` : column.meaning || "not used";
  return element("button", {
    type: "button",
    className: column.state,
    title: column.remark || "Change this reading",
    ariaLabel: `${column.key}: ${column.state === "doubtful" ? "doubtful" : words}. Change`,
    onclick: () => edit(column),
  }, words);
}

/** The readings stand above the columns, or before the rows where the names run down the side. */
function sheetCard(sheet, open, edit) {
  const above = new Map(sheet.columns.filter((each) => each.column).map((each) => [each.column, each]));
  const beside = new Map(sheet.columns.filter((each) => !each.column && sheet.cells[each.row - 1]).map((each) => [each.row, each]));
  const numbers = Array.from(sheet.cells[0] ?? [], (_, index) => index + 1);
  const side = (column) => (beside.size ? [element("th", {}, column ? readingButton(column, edit) : "")] : []);
  const headRow = (content) =>
    element("tr", {}, element("th"), ...side(), ...numbers.map((number) => element("th", { scope: "col" }, content(number))));

  const head = element("thead", {}, headRow(letters));
  if (above.size) head.append(headRow((number) => (above.has(number) ? readingButton(above.get(number), edit) : "")));
  const rows = sheet.cells.map((cells, index) => {
    const state = (place) => (beside.get(index + 1) ?? above.get(place + 1))?.state ?? "";
    return element("tr", { className: index + 1 === sheet.header_row ? "headers" : "" },
      element("th", { scope: "row" }, String(index + 1)),
      ...side(beside.get(index + 1)),
      ...cells.map((text, place) => element("td", { className: state(place), title: text.length > 24 ? text : "" }, text)));
  });
  const table = element("table", { ariaLabel: sheet.name }, head, element("tbody", {}, ...rows));

  const placed = new Set([...above.values(), ...beside.values()]);
  const others = sheet.columns.filter((each) => !placed.has(each) && (each.input || each.state !== "read"));
  const cut = sheet.row_count > rows.length ? ` These are the first ${rows.length} of ${sheet.row_count} rows.` : "";
  const doubtful = sheet.columns.filter((each) => each.state === "doubtful").length;
  return element("details", { className: "card", open: open || doubtful > 0 },
    element("summary", {}, sheet.name, doubtful ? element("span", { className: "badge" }, `${doubtful} doubtful`) : ""),
    element("div", { className: "sheet", tabIndex: 0 }, table),
    element("p", { className: "buttons small", hidden: !others.length },
      ...others.map((each) => element("span", {}, `${each.key} `, readingButton(each, edit)))),
    element("p", { className: "hint" }, `Click a reading to change it.${cut}`));
}

/** A few of a column's values, which often show its unit. */
function exampleCells(sheet, column) {
  const cells = column.column
    ? sheet.cells.slice(sheet.header_row).map((row) => row[column.column - 1])
    : (sheet.cells[column.row - 1] ?? []).filter((text) => /^\W*\d/.test(text));
  return cells.filter(Boolean).slice(0, EXAMPLE_CELLS).join(" · ");
}

/** Fill a list with [value, words] pairs. Nothing is chosen for the user: a unit or a basis is never guessed. */
function fill(select, pairs, chosen) {
  select.replaceChildren(new Option(pairs.length ? "choose…" : "none", ""), ...pairs.map(([value, words]) => new Option(words, value)));
  select.value = pairs.some(([value]) => value === chosen) ? chosen : "";
  select.disabled = !pairs.length;
}

/** The three lists of one column. `settle` takes its meaning, or nothing to forget the user's choice. */
class Editor {
  constructor(column, cells, { inputs, roles }, settle) {
    this.node = document.getElementById("editor").content.firstElementChild.cloneNode(true);
    [this.input, this.unit, this.basis] = this.node.querySelectorAll("select");
    this.button = this.node.querySelector("button");
    this.inputs = new Map(inputs.map((each) => [each.name, each]));
    this.cells = cells;
    this.node.querySelector("legend").textContent = column.key;

    const likely = [...column.choices, ...(column.input ? [] : [column.meaning])].filter((each) => each && !roles.includes(each));
    const group = (label, pairs) =>
      element("optgroup", { label, hidden: !pairs.length }, ...pairs.map(([value, words]) => new Option(words ?? value, value)));
    const described = inputs.map(({ name, description }) => [name, description.startsWith(name + ",") ? description : [...new Set([name, description || name])].join(": ")]);
    this.input.append(
      new Option("choose…", ""),
      group("Likely", [...new Set(likely)].map((each) => [each])),
      group("No measurement", roles.map((each) => [each])),
      group("Inputs", described));
    this.start = () => {
      this.input.value = column.input || column.meaning;
      this.offer(column.unit, column.basis);
    };
    this.start();

    this.node.onchange = (event) => {
      if (event.target === this.input) this.offer(this.unit.value, this.basis.value);
      settle(this.meaning());
    };
    this.button.onclick = () => {
      if (!this.chosen) return settle(this.meaning());
      this.start();
      settle();
    };
  }

  offer(unit, basis) {
    const { units, bases } = this.inputs.get(this.input.value) ?? { units: [], bases: [] };
    fill(this.unit, units.map((each) => [each, each === "1" ? "1 (a fraction)" : each]), unit);
    fill(this.basis, bases.map((each) => [each, BASES[each] ?? each]), basis);
  }

  /** As `--column` takes it; empty until every list that applies has a choice. */
  meaning() {
    const lists = [this.unit, this.basis].filter((each) => !each.disabled);
    if (!this.input.value || lists.some((each) => !each.value)) return "";
    return this.input.value + (lists.length ? ` [${lists.map((each) => each.value).join(" ")}]` : "");
  }

  /** Say how the column is read now. */
  show(column, chosen) {
    const doubtful = column.state === "doubtful";
    this.chosen = chosen;
    this.node.classList.toggle("doubtful", doubtful);
    this.button.textContent = chosen ? "Undo" : "Confirm";
    this.button.disabled = !chosen && !this.meaning();
    const state = doubtful ? `Doubtful: ${column.remark}.` : column.meaning ? `Read as ${column.meaning}.` : "Not used.";
    this.node.querySelector(".hint").textContent = this.cells ? `${state} Its first cells: ${this.cells}` : state;
  }
}
