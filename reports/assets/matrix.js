// The Table page. Only the rows in view are in the document, so any number of them stays quick.
"use strict";

const ROW_HEIGHT = 26;
// Times and memory differ only beyond this share, and this much.
const NOISE = { time: [0.1, 0.01], "search time": [0.1, 0.01], memory: [0.1, 1] };
const MATRIX_COLUMNS = ["campaign_id", "instance_id", "instance", "goal", "family", "configuration", "ending", "solved", "best", "objective", "value"];

const columnKey = (entry) => `${entry.campaign_id} ${entry.configuration}`;

// A row for each instance and goal, with its entries by column; and the columns, like beside like.
function joined(campaigns, metric) {
  const entries = campaigns.flatMap((data) => {
    const values = data.metrics[metric]?.table.values[0];
    return (data.entries ??= rowsOf(data.table)).map((entry, place) => Object.assign(entry, { value: values?.[place] ?? null }));
  });
  const searches = [...grouped(entries, (entry) => `${entry.goal} ${entry.instance}`).values()];
  const [goals, short] = [grouped(searches, ([entry]) => entry.instance), Object.assign({}, ...campaigns.map((data) => data.short))];
  const rows = searches.map((own) => {
    const { instance, goal } = own[0];
    // Files of one spec may have several goals, which only then need naming.
    const name = (short[instance] ?? instance) + (goals.get(instance).length > 1 ? ` (${goal})` : "");
    return { ...own[0], name, entries: own, cells: new Map(own.map((entry) => [columnKey(entry), entry])) };
  });
  const columns = [...grouped(entries, columnKey)].map(([key, [entry]]) => ({ key, name: entry.configuration, id: entry.campaign_id }));
  return { rows: rows.sort((a, b) => collator.compare(a.name, b.name)), columns: columns.sort((a, b) => collator.compare(a.name, b.name)) };
}

// What a run had reached at its limit is no result.
function differ(entries, metric) {
  if (["ending", "objective"].some((key) => new Set(entries.map((entry) => entry[key])).size > 1)) return true;
  const values = entries.filter((entry) => entry.solved && entry.value !== null).map((entry) => entry.value);
  const [least, most, [share, floor]] = [Math.min(...values), Math.max(...values), NOISE[metric] ?? [0, 0]];
  return most - least > Math.max(share * least, floor);
}

// Between two campaigns, a configuration is compared with itself, if any is in both.
function isDifferent({ entries }, hasTwins) {
  if (state.beside && new Set(entries.map((entry) => entry.campaign_id)).size < 2) return true;
  return (hasTwins ? [...grouped(entries, (entry) => entry.configuration).values()] : [entries]).some((own) => differ(own, state.metric));
}

function hasStatus({ entries }) {
  const solved = entries.filter((entry) => entry.solved).length;
  const groups = { "": true, "solved by all": solved === entries.length, "solved by some": solved > 0 && solved < entries.length, "solved by none": !solved };
  return groups[state.status] ?? entries.some((entry) => entry.ending === state.status);
}

function cellText({ ending, solved, value }) {
  if (state.metric === "status") return ending;
  const digits = state.metric === "objective" ? { maximumFractionDigits: 9 } : state.metric.endsWith("time") && value >= 0.001 && { minimumFractionDigits: 3, maximumFractionDigits: 3 };
  const number = digits && value !== null ? value.toLocaleString("en", digits) : spoken(value);
  if (solved) return number || (ending === "unsat" && state.metric === "objective" ? ending : "–");
  return number && !(state.metric in NOISE) ? `${ending} ${number}` : ending;
}

function isBest(entry, { entries }) {
  if (state.metric === "objective") return entry.best === 1;
  return state.metric === "time" && entries.length > 1 && entry.solved && entries.every((other) => !other.solved || other.value >= entry.value);
}

function drawRuns(dialog, rows, { searches_in_a_file }) {
  const [key, instance, goal] = (state.runs ?? "").split("\n");
  const row = rows.find((own) => own.instance === instance && own.goal === goal);
  const entry = row?.cells.get(key);
  const first = entry && row.entries.find((own) => own.campaign_id === entry.campaign_id);
  const table = entry && loaded(`campaign-${entry.campaign_id}-runs-${Math.floor(first.instance_id / searches_in_a_file)}`);
  if (!table) return dialog.close();
  dialog.replaceChildren();
  child(dialog, "button", { textContent: "Close", onclick: () => choose("runs", null) });
  child(child(dialog, "h2", { textContent: `${entry.configuration}, campaign ${entry.campaign_id}: ` }), "a", { href: `instance-${entry.instance_id}.html`, textContent: row.name });
  for (const run of rowsOf(table).filter((own) => own.problem === instance && own.goal === goal && own.configuration === entry.configuration)) {
    child(dialog, "h3", { textContent: [run.instance !== instance && run.instance, run.ending, run.message].filter(Boolean).join(": "), className: `is-${run.ending}` });
    if (run.reason) child(dialog, "p", { textContent: run.evidence ? `Evidence, ${run.evidence}: ${run.reason}` : run.reason, className: "evidence" });
    const forecast = run.forecast && `${run.is_bound ? "at most " : ""}about ${duration(run.forecast)}`;
    const facts = [...Object.entries(run).filter(([name]) => /^[A-Z]/.test(name)), ...(run.counters ?? []), ["Estimated time of the whole search", forecast]];
    const list = child(dialog, "dl");
    for (const [name, value] of facts.filter(([, own]) => own !== null)) {
      const pair = child(list, "div");
      child(pair, "dt", { textContent: name });
      child(pair, "dd", { textContent: spoken(value) });
    }
    if (run.command) child(dialog, "pre", { textContent: run.command, className: "command" });
    if (run.output) child(dialog, "pre", { textContent: run.output, className: "output" });
  }
  if (!dialog.open) dialog.showModal();
}

function drawMatrix(section, rows, columns, unit) {
  const holder = section.querySelector(".rows");
  const view = holder.querySelector(".matrix") ?? child(holder, "div", { className: "scroll matrix", innerHTML: "<table><thead></thead><tbody></tbody></table>" });
  const heading = ({ key, name, id }) => {
    const entries = rows.map((row) => row.cells.get(key)).filter(Boolean);
    const lines = [state.beside && `campaign ${id}`, `${spoken(entries.filter((entry) => entry.solved).length)} of ${spoken(entries.length)} solved`, unit];
    return `<th class=n data-column="${escaped(key)}">${escaped(name)}${lines.filter(Boolean).map((line) => `<small>${escaped(line)}</small>`).join("")}</th>`;
  };
  view.querySelector("thead").innerHTML = `<tr><th data-column="instance">Instance</th>${columns.map(heading).join("")}</tr>`;
  offerSorting(section);
  function drawRow(row) {
    const line = document.createElement("tr");
    child(line.insertCell(), "a", { href: `instance-${row.instance_id}.html`, textContent: fitting(row.name), title: row.instance });
    for (const { key } of columns) {
      const [cell, entry] = [line.insertCell(), row.cells.get(key)];
      if (!entry) continue;
      cell.className = `is-${entry.ending}${isBest(entry, row) ? " best" : ""}`;
      child(cell, "button", { textContent: cellText(entry), onclick: () => choose("runs", [key, row.instance, row.goal].join("\n")) });
    }
    return line;
  }
  view.onscroll = () => {
    const start = Math.max(0, Math.min(Math.floor(view.scrollTop / ROW_HEIGHT), rows.length - 50) - 10);
    const end = Math.min(rows.length, start + Math.ceil(window.innerHeight / ROW_HEIGHT) + 30);
    const gap = (length) => Object.assign(document.createElement("tr"), { className: "gap", style: `height: ${length * ROW_HEIGHT}px` });
    view.querySelector("tbody").replaceChildren(gap(start), ...rows.slice(start, end).map(drawRow), gap(rows.length - end));
  };
  view.onscroll();
}

// A phone has room for two short lines, and names differ mostly at their ends.
const fitting = (name) => (innerWidth <= 600 && name.length > 36 ? `${name.slice(0, 10)}…${name.slice(-25)}` : name);

WIDGETS.matrix = (section, content) => {
  const campaigns = [state.campaign, state.beside].filter(Boolean).map((id) => loaded(`campaign-${id}`));
  if (campaigns.includes(null)) return null;
  // The heading is about the page's own campaign, and the note about any other.
  const [shown, own] = [[state.campaign, state.beside].filter(Boolean), content.widget[1].campaign];
  const others = shown.filter((id) => id !== own);
  for (const part of document.querySelectorAll(".of-campaign")) part.hidden = !shown.includes(own);
  const metric = state.metric === "status" ? "time" : state.metric;
  const { rows: all, columns } = joined(campaigns, metric);
  const [words, hasTwins] = [wordsOf(section), new Set(columns.map(({ name }) => name)).size < columns.length];
  const textOf = (row) => lower([row.instance, ...row.entries.map((entry) => entry.ending)].join(" "));
  const rows = all.filter((row) => [row.family, ""].includes(state.family) && hasStatus(row) && words.every((word) => textOf(row).includes(word)) && (!state.differ || isDifferent(row, hasTwins)));
  const [key, sign] = sortingOf(section);
  const valueOf = (entry) => entry && (state.metric !== "status" && (entry.solved || state.metric === "objective") ? entry.value : entry.ending);
  if (key) rows.sort((a, b) => (key === "instance" ? sign * collator.compare(a.name, b.name) : compareValues(valueOf(a.cells.get(key)), valueOf(b.cells.get(key)), sign)));
  const { title, unit } = campaigns[0].metrics[metric];
  offerFilter(section, true);
  (section.querySelector("output") ?? child(section.querySelector(".controls"), "output")).value = `${spoken(rows.length)} of ${spoken(all.length)} rows`;
  drawMatrix(section, rows, columns, state.metric !== "status" && (unit === "s" ? "seconds" : (unit ?? metric)));
  drawRuns(section.querySelector("dialog") ?? child(section, "dialog", { oncancel: () => choose("runs", null) }), all, content.widget[1]);
  // One that lacks the metric still has its endings.
  const sqlOf = ({ metrics }) => `SELECT ${MATRIX_COLUMNS.slice(0, -1).join(", ")}, ${metrics[metric] ? "" : "NULL AS "}value FROM (\n${(metrics[metric] ?? metrics.time).sql}\n)`;
  const entries = rows.flatMap((row) => row.entries);
  const kept = [...new Set(entries.map((entry) => quoted(`${entry.instance_id} ${entry.goal}`)))];
  return {
    ...content,
    is_drawn: true,
    columns: MATRIX_COLUMNS,
    rows: entries,
    sql: campaigns.map(sqlOf).join("\nUNION ALL\n"),
    conditions: rows.length < all.length ? [`instance_id || ' ' || goal IN (${kept.join(", ")})`] : [],
    verdict: state.metric === "status" ? "" : title + (unit ? ` (${unit})` : ""),
    note: content.note + escaped((metric === "time" ? campaigns[0].fairness : "") + others.map((id) => ` Campaign ${id}: ${loaded(`campaign-${id}`).about}`).join("")),
  };
};
