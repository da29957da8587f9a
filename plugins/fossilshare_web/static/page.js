// The page's three steps. It holds the files and the choices, and sends them with every request.
"use strict";

const $ = (selector) => document.querySelector(selector);
const form = $("#choices");
const PASTED = "pasted.txt";
const OPEN_SHEETS = 2;
const PROGRESS_MILLISECONDS = 400;
const STOPPED = "fossilshare does not answer. Start it again with 'fossilshare serve', and open the new address.";

const files = new Map(); // name: { content in base64, size, isOnDisk }
const columns = new Map(); // header: meaning
const materials = new Map(); // fuel: material
const editors = new Map(); // header: Editor
let jobIsChosen = false;
let latestView = 0;
let requestsUnderWay = 0;

// Talking to the server

const address = (path) => path + location.search;

function state(path) {
  const { job, ...fields } = Object.fromEntries(new FormData(form));
  // A typing mistake in these must not bar the way to the form in which it is mended.
  if (path === "check") Object.assign(fields, { reference: "", shared: "" });
  return {
    files: [...files].map(([name, { content }]) => ({ name, content })),
    job,
    columns: Object.fromEntries(columns),
    materials: Object.fromEntries(materials),
    fields,
  };
}

async function showProgress() {
  const { done, total } = await (await fetch(address("progress"))).json();
  const bar = $("#working progress");
  if (done < total) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
}

async function ask(path, doing, more = {}) {
  requestsUnderWay += 1;
  $("#working span").textContent = doing;
  $("#working progress").removeAttribute("value");
  $("#working").hidden = false;
  const timer = setInterval(() => showProgress().catch(() => {}), PROGRESS_MILLISECONDS);
  try {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ choices: state(path), ...more }) };
    const answer = await fetch(address(path), request).catch(() => Promise.reject(new Error(STOPPED)));
    if (!answer.ok) throw new Error(await answer.text());
    return answer;
  } finally {
    clearInterval(timer);
    requestsUnderWay -= 1;
    $("#working").hidden = requestsUnderWay === 0;
  }
}

function showError(message) {
  $("#error").textContent = message;
  $("#error").hidden = !message;
  if (message) $("#error").scrollIntoView({ block: "nearest" });
}

/** An event handler whose failure is shown on the page. */
const handler = (work) => async (event) => {
  try {
    await work(event);
  } catch (error) {
    showError(error.message);
  }
};

// The steps

function show(step) {
  const isNew = $(`#${step}`).hidden;
  for (const button of document.querySelectorAll("nav button")) {
    $(`#${button.dataset.step}`).hidden = button.dataset.step !== step;
    button.ariaCurrent = button.dataset.step === step ? "step" : null;
    button.disabled = button.dataset.step !== "files" && !files.size;
  }
  if ((history.state ?? "files") !== step) history.pushState(step, "");
  if (isNew) {
    $(`#${step} h2`).focus();
    scrollTo(0, 0);
  }
}

async function go(step) {
  const view = ++latestView;
  const isLatest = () => view === latestView; // A slow answer must not replace a newer one.
  if (step === "columns" && files.size) {
    const found = await (await ask("check", "Reading the files…", { suggest_job: !jobIsChosen })).json();
    if (!isLatest()) return;
    const hasSheets = found.sheets.length > 0;
    if (hasSheets) showColumns(found);
    // A choice that spoils the reading is taken back where it was made.
    show(hasSheets || !$("#columns").hidden ? "columns" : "files");
    showError(found.error);
  } else if (step === "result" && files.size) {
    const html = await (await ask("result", "Calculating…")).text();
    if (!isLatest()) return;
    $("#result").innerHTML = html;
    linkSamples();
    showError("");
    show("result");
  } else {
    showError("");
    show("files");
  }
}

// Files

function save(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function filesChanged() {
  $("#sheets").replaceChildren();
  editors.clear();
  form.elements.sheet.value = form.elements.layout.value = "";
  const button = (words, name, work) => element("button", { type: "button", ariaLabel: `${words} ${name}`, onclick: handler(work) }, words);
  const bytes = (content) => new Blob([Uint8Array.from(atob(content), (each) => each.charCodeAt(0))]);
  $("#file-list").replaceChildren(...[...files].map(([name, { content, isOnDisk }]) =>
    element("li", {}, element("span", {}, name),
      isOnDisk ? "" : button("Save", name, () => save(name, bytes(content))),
      button("Remove", name, () => remove(name)))));
}

function forgetChoices() {
  for (const each of [columns, materials, editors]) each.clear();
  form.reset();
  jobIsChosen = false;
}

async function remove(name) {
  files.delete(name);
  if (!files.size) forgetChoices();
  filesChanged();
  await go("files");
  $("#choose").focus();
}

function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(file.size ? reader.result.slice(reader.result.lastIndexOf(",") + 1) : "");
    reader.onerror = () => reject(new Error(`cannot read ${file.name}: drop files, not folders`));
    reader.readAsDataURL(file);
  });
}

const isSite = (name) => /\.toml$/i.test(name);

async function add(given, isOnDisk = true) {
  // An example's made-up figures must never be mixed with the user's own.
  if ([...files.values()].some((each) => each.isExample)) {
    files.clear();
    forgetChoices();
  }
  const replaced = (name) => given.some((file) => file.name === name || (isSite(file.name) && isSite(name)));
  const sizes = [...[...files].filter(([name]) => !replaced(name)).map(([, file]) => file), ...given].map((file) => file.size);
  if (sizes.reduce((sum, size) => sum + size, 0) > Number(document.body.dataset.uploadBytes)) throw new Error(document.body.dataset.tooLarge);
  const contents = await Promise.all(given.map(base64));
  [...files.keys()].filter(replaced).forEach((name) => files.delete(name));
  given.forEach((file, index) => files.set(file.name, { content: contents[index], size: file.size, isOnDisk }));
  filesChanged();
  show("files");
  await go([...files.keys()].every(isSite) ? "files" : "columns");
}

async function addCells(text) {
  if (!text.trim()) throw new Error("there are no cells yet: copy them in your spreadsheet, and paste them into the box");
  await add([new File([text], PASTED)], false);
}

async function tryExample(number) {
  const example = await (await fetch(address(`examples/${number}`))).json();
  files.clear();
  forgetChoices();
  for (const { name, content } of example.files) files.set(name, { content, size: 0, isExample: true });
  form.elements.job.value = example.job;
  jobIsChosen = true;
  filesChanged();
  await go("result");
}

// Columns

function showColumns(found) {
  const edit = (column) => {
    editorOf(column, found).show(column, columns.has(column.key));
    $("#settle").hidden = false;
    editors.get(column.key).input.focus();
  };
  // After a choice, each sheet stays as the user left it.
  const grids = () => [...document.querySelectorAll(".sheet")];
  const before = grids().map((each) => ({ left: each.scrollLeft, top: each.scrollTop, open: each.parentElement.open }));
  const isOpen = (index) => before[index]?.open ?? index < OPEN_SHEETS;
  $("#sheets").replaceChildren(...found.sheets.map((sheet, index) => sheetCard(sheet, isOpen(index), edit)));
  grids().forEach((each, index) => each.scrollTo(before[index] ?? {}));

  const every = found.sheets.flatMap((sheet) => sheet.columns);
  const doubtful = every.filter((each) => each.state === "doubtful");
  if (!editors.size) $("#editors").replaceChildren();
  for (const column of every) {
    if (column.state === "doubtful" || columns.has(column.key)) editorOf(column, found);
  }
  if (found.error) columns.forEach((meaning, key) => editorOf({ key, meaning, choices: [] }, found));
  for (const [key, editor] of editors) {
    const column = [...doubtful, ...every].find((each) => each.key === key);
    editor.show(column ?? { meaning: columns.get(key) }, columns.has(key));
  }
  $("#settle").hidden = !editors.size;

  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const read = `${counted(found.samples, found.job === "report" ? "row" : "sample")}, ${counted(every.filter((each) => each.state === "read").length, "column")} read`;
  const unread = "The files cannot be read yet. Click above a column to say what it holds.";
  $("#found").textContent = found.error ? unread : `${read}, ${doubtful.length || "none"} doubtful.`;
  $("#messages").hidden = !found.messages.length;
  $("#messages summary").textContent = `${counted(found.messages.length, "note")} on the files`;
  $("#messages ul").replaceChildren(...found.messages.map((each) => element("li", {}, each)));

  $("#reference").hidden = !found.inputs.some((each) => each.name === found.reference);
  form.elements.job.value = found.job;
  showMaterials(found);
  const { sheet } = form.elements;
  const [automatic, chosen] = [sheet.options[0], sheet.value];
  sheet.replaceChildren(automatic, ...[...new Set([...found.sheet_names, chosen])].filter(Boolean).map((name) => new Option(name, name)));
  sheet.value = chosen;
}

function editorOf(column, found) {
  if (!editors.has(column.key)) {
    const sheet = found.sheets.find((each) => each.columns.includes(column));
    const editor = new Editor(column, sheet ? exampleCells(sheet, column) : "", found, (meaning) => {
      if (meaning) columns.set(column.key, meaning);
      else columns.delete(column.key);
      handler(() => go("columns"))();
    });
    editors.set(column.key, editor);
    $("#editors").append(editor.node);
  }
  return editors.get(column.key);
}

function showMaterials(found) {
  const labels = found.fuels.map(({ name, material }) => {
    const select = element("select", {},
      new Option(material ? `${material} (recognised)` : "not known", ""),
      ...found.materials.map((each) => new Option(each, each)));
    select.value = materials.get(name) ?? "";
    select.onchange = (event) => {
      event.stopPropagation();
      materials.set(name, select.value);
    };
    const unnamed = found.fuels.length > 1 ? "Material of the samples without a fuel" : "Material";
    return element("label", {}, name ? `Material of ${name}` : unnamed, select);
  });
  $("#materials").replaceChildren(...labels);
}

// The result

/** Make each sample's id in the tables a button for its explanation, and unfold those tables. */
function linkSamples() {
  const samples = new Set([...document.querySelectorAll("#samples option")].map((each) => each.value));
  for (const cell of document.querySelectorAll("#result td:first-child")) {
    if (!samples.has(cell.textContent)) continue;
    const button = element("button", { type: "button", className: "link", title: "Explain this sample" }, cell.textContent);
    button.dataset.sample = cell.textContent;
    cell.replaceChildren(button);
    cell.closest("details")?.setAttribute("open", "");
  }
}

async function explain(sample) {
  $("#explanation > div").innerHTML = await (await ask("explanation", "Working through the sample…", { sample })).text();
  showError("");
  $("#explanation").showModal();
  $("#explanation").scrollTo(0, 0);
}

async function download(format) {
  // Excel parts the cells with semicolons wherever the decimal mark is a comma.
  if (format === "excel-csv" && (1.5).toLocaleString().includes(",")) format = "excel-csv-semicolon";
  const answer = await ask("download", "Writing the file…", { format });
  save(decodeURIComponent(answer.headers.get("X-File-Name")), await answer.blob());
}

// Events

document.onclick = handler(async ({ target }) => {
  const button = target.closest("button");
  const { step, example, sample, format } = button?.dataset ?? {};
  if (step) await go(step);
  else if (example) await tryExample(example);
  else if (sample) await explain(sample);
  else if (format) await download(format);
  else if (button?.id === "choose") $("#picker").click();
  else if (button?.id === "use-cells") await addCells($("#cells").value);
  else if (button?.id === "copy") {
    await navigator.clipboard.writeText($("#command").textContent);
    button.textContent = "Copied";
  }
});

document.onsubmit = handler(async (event) => {
  if (event.target.method === "dialog") return;
  event.preventDefault();
  if (event.target === form) return go("result");
  const field = event.target.querySelector("input");
  await explain(field.value || field.placeholder);
});

form.onchange = handler(async ({ target }) => {
  if (target.name === "job") jobIsChosen = true;
  if (["sheet", "layout"].includes(target.name)) editors.clear();
  if (["job", "sheet", "layout", "decimal", "date_order"].includes(target.name)) await go("columns");
});

$("#picker").onchange = handler(async ({ target }) => {
  const given = [...target.files];
  target.value = ""; // So that the same file can be chosen again after it was edited.
  await add(given);
});

document.onpaste = handler(async (event) => {
  if ($("#files").hidden || event.target.closest?.("textarea")) return;
  // Excel also offers a picture of the cells, so their text goes first.
  const text = event.clipboardData.getData("text/plain");
  if (text) $("#cells").value = text;
  await (text || !event.clipboardData.files.length ? addCells(text) : add([...event.clipboardData.files]));
});

document.ondragover = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = handler(async (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  await add([...event.dataTransfer.files]);
});

window.onpopstate = handler((event) => go(event.state ?? "files"));
history.replaceState("files", "");
show("files");
