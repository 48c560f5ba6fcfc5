// Loads the report's data files. They are scripts, since a page in a folder may not fetch.
"use strict";

const DATA = {};
const DATA_FOLDER = document.currentScript.src.replace(/[^/]*$/, "");

// Calls `use` with these files' data: at once, if the page has them already.
function withData(names, use) {
  const missing = names.find((name) => !(name in DATA));
  if (!missing) return use(...names.map((name) => DATA[name]));
  child(document.head, "script", {
    src: `${DATA_FOLDER}${missing}.data.js`,
    onload: () => withData(names, use),
    onerror: () => alert(`The report's file ${missing}.data.js is missing. Reload the page, or write the report again.`),
  });
}

// Files of one spec may have several goals, which only then need naming.
function searchNames(searches) {
  const counts = new Map();
  searches.forEach(([problem]) => counts.set(problem, (counts.get(problem) ?? 0) + 1));
  return searches.map(([problem, goal, , , short]) => (counts.get(problem) > 1 ? `${short} (${goal})` : short));
}

function linkToInstance(parent, search, text) {
  return child(parent, "a", { href: `instance-${search[3]}.html`, textContent: text, title: search[0] });
}
