// The Table page. Only the rows in view are in the document, so any number of them stays quick.
"use strict";

const ROW_HEIGHT = 26;
const [ANY, NO_CAMPAIGN, STATUS] = ["all", "none", "status"];
// Times and memory differ only beyond this share, and this much.
const NOISE = { time: [0.1, 0.01], "search time": [0.1, 0.01], memory: [0.1, 1] };

// The rows of the campaigns, matched by problem and goal, and their columns, like beside like.
function joined(campaigns) {
  const rows = new Map();
  campaigns.forEach(({ data }, side) =>
    data.searches.forEach((search, place) => {
      const key = `${search[1]} ${search[0]}`;
      if (!rows.has(key)) rows.set(key, { search, places: [] });
      rows.get(key).places[side] = place;
    }),
  );
  const names = searchNames([...rows.values()].map((row) => row.search));
  const columns = campaigns.flatMap((campaign, side) => campaign.data.configurations.map((own) => ({ ...own, campaign, side })));
  return {
    rows: [...rows.values()].map((row, place) => ({ ...row, name: names[place] })).sort((a, b) => collator.compare(a.name, b.name)),
    columns: columns.sort((a, b) => collator.compare(a.name, b.name) || a.side - b.side),
  };
}

const endingOf = (row, column) => column.endings[row.places[column.side]] ?? null;
const isSolvedBy = (row, column) => Boolean(column.solved[row.places[column.side]]);
const valueOf = (row, column, measure) => column.values[measure]?.[row.places[column.side]] ?? null;

function isDifferent(row, columns, measure) {
  const ran = columns.filter((column) => endingOf(row, column));
  const distinct = (read) => new Set(ran.map(read)).size > 1;
  if (distinct((column) => endingOf(row, column)) || distinct((column) => valueOf(row, column, "objective"))) return true;
  // What a run had reached at its limit is no result.
  if (!ran.length || !isSolvedBy(row, ran[0])) return false;
  const values = ran.map((column) => valueOf(row, column, measure)).filter((value) => value !== null);
  const [least, most, [share, floor]] = [Math.min(...values), Math.max(...values), NOISE[measure] ?? [0, 0]];
  return most - least > Math.max(share * least, floor);
}

// Between two campaigns, a configuration is compared with itself, if any is in both.
function rivalries(columns) {
  const twins = columns.flatMap((column, place) => (columns[place + 1]?.name === column.name ? [columns.slice(place, place + 2)] : []));
  return twins.length ? twins : [columns];
}

function hasStatus(row, columns, status) {
  const endings = columns.map((column) => endingOf(row, column)).filter(Boolean);
  const solved = columns.filter((column) => isSolvedBy(row, column)).length;
  const groups = { [ANY]: true, "solved by all": solved === endings.length, "solved by some": solved > 0 && solved < endings.length, "solved by none": !solved };
  return groups[status] ?? endings.includes(status);
}

function cellText(row, column, measure) {
  const [ending, value] = [endingOf(row, column), valueOf(row, column, measure)];
  if (!ending || measure === STATUS) return ending ?? "";
  const digits = measure === "objective" ? { maximumFractionDigits: 9 } : measure.endsWith("time") && value >= 0.001 && { minimumFractionDigits: 3, maximumFractionDigits: 3 };
  const number = value === null ? "" : digits && value !== UNSOLVED ? value.toLocaleString("en", digits) : spoken(value);
  if (isSolvedBy(row, column)) return number || (ending === "unsat" ? ending : "–");
  return number && !(measure in NOISE) ? `${ending} ${number}` : ending;
}

function isBest(row, column, columns, measure) {
  if (measure === "objective") return column.best[row.places[column.side]] === 1;
  const times = columns.filter((other) => isSolvedBy(row, other)).map((other) => valueOf(row, other, measure));
  return measure === "time" && columns.length > 1 && isSolvedBy(row, column) && valueOf(row, column, measure) === Math.min(...times);
}

// Unsolved and missing cells go last, whichever way the rest are sorted.
function sortRows(rows, column, measure, sign) {
  const tier = (row) => (!endingOf(row, column) ? 2 : measure === STATUS ? 0 : +(valueOf(row, column, measure) === null || !(measure === "objective" || isSolvedBy(row, column))));
  const order = (a, b) => (measure === STATUS ? collator.compare(endingOf(a, column), endingOf(b, column)) : valueOf(a, column, measure) - valueOf(b, column, measure));
  rows.sort(column ? (a, b) => tier(a) - tier(b) || sign * order(a, b) : (a, b) => sign * collator.compare(a.name, b.name));
}

function showRuns(dialog, row, column) {
  const [place, { data, file, id }] = [row.places[column.side], column.campaign];
  withData([`${file}-runs-${Math.floor(place / data.searches_in_a_file)}`], (details) => {
    dialog.replaceChildren();
    child(dialog, "button", { textContent: "Close", onclick: () => dialog.close() });
    linkToInstance(child(dialog, "h2", { textContent: `${column.name}, campaign ${id}: ` }), data.searches[place], row.name);
    for (const run of details[place % data.searches_in_a_file][column.name]) {
      const [instance, ending, message, evidence, reason, command, output, ...values] = run;
      child(dialog, "h3", { textContent: [instance, ending, message].filter(Boolean).join(": "), className: `is-${ending}` });
      if (reason) child(dialog, "p", { textContent: `Evidence, ${evidence}: ${reason}`, className: "evidence" });
      const facts = child(dialog, "dl");
      for (const [name, value] of values.map((own, n) => [data.facts[n], own])) {
        if (value === null) continue;
        const pair = child(facts, "div");
        child(pair, "dt", { textContent: name });
        child(pair, "dd", { textContent: spoken(value) });
      }
      child(dialog, "pre", { textContent: command, className: "command" });
      if (output) child(dialog, "pre", { textContent: output, className: "output" });
    }
    if (!dialog.open) dialog.showModal();
  });
}

CHARTS.matrix = (element, { campaigns, chosen }) => {
  const [top, bar] = [0, 1].map(() => child(element, "div", { className: "controls" }));
  const [first, second] = ["Campaign", "Beside"].map((name) => addSelect(top, name, load));
  const [measure, family, status] = ["Show", "Family", "Status"].map((name) => addSelect(bar, name, filter));
  const differing = child(child(bar, "label", { textContent: "Where they differ" }), "input", { type: "checkbox", onchange: filter });
  const words = child(bar, "input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows", oninput: filter });
  const count = child(bar, "output");
  const view = child(element, "div", { className: "scroll matrix", onscroll: drawRows });
  const table = child(view, "table");
  const [head, body, dialog] = [table.createTHead(), table.createTBody(), child(element, "dialog")];
  let [rows, columns, shown, sorting] = [[], [], [], null];

  function load() {
    const places = [first.selectedIndex, second.selectedIndex - 1].filter((place, side) => place >= 0 && !(side && place === first.selectedIndex));
    const choice = first.value + second.value;
    withData(places.map((place) => campaigns[place][0]), (...loaded) => {
      if (choice !== first.value + second.value) return;
      ({ rows, columns } = joined(loaded.map((data, side) => ({ data, file: campaigns[places[side]][0], id: campaigns[places[side]][1] }))));
      measure.offer([STATUS, ...new Set(loaded.flatMap((data) => data.measures.map(([name]) => name)))], 1);
      family.offer([ANY, ...[...new Set(rows.map((row) => row.search[2]))].sort(collator.compare)]);
      status.offer([ANY, "solved by all", "solved by some", "solved by none", ...[...new Set(columns.flatMap((column) => column.endings))].filter(Boolean).sort()]);
      sorting = null;
      filter();
    });
  }

  function filter() {
    const [groups, wanted] = [rivalries(columns), words.value.toLowerCase().split(/\s+/)];
    const isInOneOnly = (row) => columns.some((column) => column.side) && [0, 1].some((side) => row.places[side] === undefined);
    shown = rows.filter(
      (row) =>
        (!family.selectedIndex || row.search[2] === family.value) &&
        hasStatus(row, columns, status.value) &&
        wanted.every((word) => row.search[0].toLowerCase().includes(word)) &&
        (!differing.checked || isInOneOnly(row) || groups.some((group) => isDifferent(row, group, measure.value))),
    );
    if (sorting) sortRows(shown, sorting.column, measure.value, sorting.sign);
    count.value = `${spoken(shown.length)} of ${spoken(rows.length)} rows`;
    view.scrollTop = 0;
    drawHead();
    drawRows();
  }

  function drawHead() {
    head.replaceChildren();
    const line = head.insertRow();
    for (const column of [null, ...columns]) {
      const heading = child(line, "th", { textContent: column?.name ?? "Instance", className: column ? "numeric" : "", tabIndex: 0 });
      if (column) {
        const endings = shown.map((row) => endingOf(row, column)).filter(Boolean);
        if (columns.some((other) => other.side)) child(heading, "small", { textContent: `campaign ${column.campaign.id}` });
        child(heading, "small", { textContent: `${spoken(shown.filter((row) => isSolvedBy(row, column)).length)} of ${spoken(endings.length)} solved` });
      }
      const sign = sorting && sorting.column === column ? sorting.sign : 0;
      if (sign) heading.ariaSort = sign > 0 ? "ascending" : "descending";
      heading.onkeydown = (event) => event.key === "Enter" && heading.click();
      heading.onclick = () => {
        sorting = { column, sign: sign > 0 ? -1 : 1 };
        filter();
      };
    }
  }

  function drawRows() {
    const start = Math.max(0, Math.floor(view.scrollTop / ROW_HEIGHT) - 10);
    const end = Math.min(shown.length, start + Math.ceil(window.innerHeight / ROW_HEIGHT) + 20);
    const gap = (length) => Object.assign(document.createElement("tr"), { className: "gap", style: `height: ${length * ROW_HEIGHT}px` });
    body.replaceChildren(gap(start), ...shown.slice(start, end).map(drawRow), gap(shown.length - end));
  }

  function drawRow(row) {
    const line = document.createElement("tr");
    linkToInstance(line.insertCell(), row.search, row.name);
    for (const column of columns) {
      const [cell, ending] = [line.insertCell(), endingOf(row, column)];
      if (!ending) continue;
      cell.className = `is-${ending}${isBest(row, column, columns, measure.value) ? " best" : ""}`;
      child(cell, "button", { textContent: cellText(row, column, measure.value), onclick: () => showRuns(dialog, row, column) });
    }
    return line;
  }

  const [titles, placeOf] = [campaigns.map((campaign) => campaign[2]), (id) => campaigns.findIndex((campaign) => campaign[1] === id)];
  first.offer(titles, placeOf(chosen[0]));
  second.offer([NO_CAMPAIGN, ...titles], placeOf(chosen[1]) + 1);
  load();
};
