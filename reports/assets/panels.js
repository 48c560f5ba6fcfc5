// Draws a panel. Its table, chart, CSV and SQL all come from one view: some rows, and their query.
//
// A panel's content has its `sql` and the `table` of rows that this gives. `where` names the columns
// that controls narrow, and `searched` those that the filter reads. `head` and `html` are for a table.
"use strict";

// By name: a function of a section and its content, which gives a view, or nothing while it loads.
const WIDGETS = {};
const MOST_ROWS = 1500;

function rowsOf({ columns, values }) {
  const lists = values.map((own) => own.codes?.map((code) => own.words[code]) ?? own);
  return (lists[0] ?? []).map((_, place) => {
    const row = {};
    columns.forEach((column, n) => (row[column] = lists[n][place]));
    return row;
  });
}

const narrowed = (sql, conditions) => (conditions.length ? `SELECT * FROM (\n${sql}\n) WHERE ${conditions.join(" AND ")}` : sql);
// Only ASCII, as in SQLite.
const lower = (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const keyIn = (section, kind) => `${kind}-${lower(section.querySelector("h2").textContent).replace(/\W+/g, "-")}`;
const wordsOf = (section) => lower(state[keyIn(section, "filter")] ?? "").split(/\s+/).filter(Boolean);

function queried(section, content) {
  if (!content.rows) {
    // A panel that no control changes has its SQL and its rows' HTML in the page.
    content.sql ??= section.querySelector("footer pre").textContent;
    content.html ??= [...section.querySelectorAll(".rows tbody tr")].map((row) => row.outerHTML);
    content.rows = rowsOf(content.table).map((row, place) => Object.assign(row, { html: content.html[place] }));
  }
  const isFixed = ([key, column]) => state[key] || content.rows.some((row) => row[column] === "");
  const wanted = Object.entries(content.where ?? {}).filter(isFixed).map(([key, column]) => [column, state[key]]);
  const rows = content.rows.filter((row) => wanted.every(([column, value]) => row[column] === value));
  return {
    ...content,
    columns: content.table.columns,
    rows,
    conditions: wanted.map(([column, value]) => `${column} = ${quoted(value)}`),
    fixed: wanted.map(([column]) => column),
    verdict: content.verdicts?.[state[Object.keys(content.where)[0]]],
  };
}

function filtered(section, view) {
  const [words, columns] = [wordsOf(section), view.searched];
  const text = columns.map((column) => `ifnull("${column}", '')`).join(" || ' ' || ") || "''";
  const has = (own) => words.every((word) => own.includes(word));
  return {
    ...view,
    rows: view.rows.filter((row) => !words.length || has(lower(columns.map((column) => row[column] ?? "").join(" ")))),
    conditions: [...view.conditions, ...words.map((word) => `instr(lower(${text}), ${quoted(word)})`)],
  };
}

// The column and the direction.
function sortingOf(section) {
  const chosen = state[keyIn(section, "sort")] ?? "";
  return [chosen.slice(1), chosen[0] === "-" ? -1 : 1];
}

// Numbers come before text and empty cells go last, whichever way the rest are sorted.
function compareValues(a, b, sign) {
  const [first, second] = [a, b].map((value) => (value === null || value === undefined ? 2 : +(typeof value !== "number")));
  return first - second || sign * (first ? collator.compare(a, b) : a - b);
}

function offerSorting(section) {
  const [column, sign] = sortingOf(section);
  for (const heading of section.querySelectorAll("th[data-column]")) {
    const isSorted = heading.dataset.column === column;
    heading.ariaSort = isSorted ? (sign > 0 ? "ascending" : "descending") : null;
    heading.tabIndex = 0;
    heading.onkeydown = (event) => event.key === "Enter" && heading.click();
    heading.onclick = () => choose(keyIn(section, "sort"), (isSorted && sign > 0 ? "-" : "+") + heading.dataset.column);
  }
}

function offerFilter(section, isWanted) {
  const key = keyIn(section, "filter");
  const properties = { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows", autocomplete: "off" };
  const input = section.querySelector("[type=search]") ?? (isWanted && child(section.querySelector(".controls"), "input", properties));
  if (!isWanted) return input && input.remove();
  input.oninput = () => choose(key, input.value || null, true);
  if (input.value !== (state[key] ?? "")) input.value = state[key] ?? "";
}

function drawTable(section, view) {
  const [column, sign] = sortingOf(section);
  if (view.columns.includes(column)) view.rows.sort((a, b) => compareValues(a[column], b[column], sign));
  const html = view.rows.map((row) => row.html).filter(Boolean).slice(0, MOST_ROWS);
  const rest = html.length < view.rows.length ? `<p class="note">${spoken(html.length)} of ${spoken(view.rows.length)} rows; the CSV has all.</p>` : "";
  const holder = section.querySelector(".rows");
  const left = holder.querySelector(".scroll")?.scrollLeft;
  holder.innerHTML = `<div class="scroll"><table><thead><tr>${view.head}</tr></thead><tbody>${html.join("")}</tbody></table></div>${rest}`;
  holder.querySelector(".scroll").scrollLeft = left;
  offerSorting(section);
}

// A spreadsheet would run text that starts like a formula.
function csvOf({ columns, rows }) {
  const inert = (value) => (typeof value === "string" && /^(\s*[=+\-@]|[\t\r])/.test(value) && !/^-\d+$/.test(value) ? `'${value}` : String(value ?? ""));
  const field = (value) => (/[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const text = [columns, ...rows.map((row) => columns.map((column) => row[column]))].map((line) => `${line.map(inert).map(field).join(",")}\r\n`).join("");
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

function drawFooter(section, view) {
  const link = section.querySelector("footer a");
  link.download ||= link.href.split("/").pop();
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([csvOf(view)], { type: "text/csv" }));
  section.querySelector("footer pre").textContent = narrowed(view.sql, view.is_queried ? view.conditions : []);
}

function drawPanel(section, choices) {
  const choice = choices.find(({ when }) => Object.entries(when).every(([key, value]) => state[key] === value));
  const content = choice && (choice.content ?? loaded(choice.file));
  let view = content && (content.widget && !content.empty ? WIDGETS[content.widget[0]](section, content) : queried(section, content));
  section.hidden = !choice || view?.is_hidden;
  // What is on show belongs to another choice, until this one's data has come.
  section.ariaBusy = choice && !view ? "true" : null;
  if (!view) return;
  if (view.head) {
    offerFilter(section, view.rows.length > 1 || wordsOf(section).length);
    view = filtered(section, view);
    drawTable(section, view);
  } else if (!view.is_drawn) section.querySelector(".rows").replaceChildren();
  const plot = section.querySelector(".chart");
  const isDrawn = view.chart && !view.empty && drawChart(plot, view);
  plot.hidden = !isDrawn;
  const isFiltered = view.head && wordsOf(section).length > 0;
  const nothing = view.chart && !(isFiltered && !view.rows.length) ? !isDrawn && (view.chart.nothing ?? "There is nothing to draw for this choice.") : !view.rows.length && "No row fits this choice.";
  section.querySelector(".empty").innerHTML = view.empty || nothing || "";
  section.querySelector(".note").innerHTML = view.empty ? "" : view.note;
  section.querySelector(".verdict").textContent = view.verdict ? view.verdict + (isFiltered ? " That is without the filter." : "") : "";
  drawFooter(section, view);
}
