// The one state of the site, which lives in the address. Nothing is drawn except from it.
"use strict";

const PAGE = JSON.parse(document.getElementById("page").textContent);
const SECTIONS = [...document.querySelectorAll("section")];
const FOLDER = document.currentScript.src.replace(/[^/]*$/, "");
// These choices follow the reader from page to page.
const SHARED_KEYS = ["metric", "family", "compare"];
const DATA = {};
// What the address says, with a value for every control that has an option.
let state = {};

const address = () => new URLSearchParams(location.hash.slice(1));

// Typing makes no new step in the browser's history.
function choose(key, value, isTyping = false) {
  const next = address();
  if (value === null) next.delete(key);
  else next.set(key, value);
  history[isTyping ? "replaceState" : "pushState"](null, "", `#${next}`);
  render();
}

function controlFor({ label, key, panel, is_checkbox }) {
  const section = SECTIONS.find((own) => own.querySelector("h2").textContent === panel);
  const holder = child(section?.querySelector(".controls") ?? document.getElementById("shared"), "label", { textContent: label });
  const input = child(holder, is_checkbox ? "input" : "select", { name: label, autocomplete: "off" });
  if (is_checkbox) input.type = "checkbox";
  input.onchange = () => choose(key, is_checkbox ? (input.checked ? "yes" : null) : input.value);
  return input;
}

// A choice that is not on offer gives way to the first that is, and the control shows that.
function settle(control) {
  const isOffered = ([value, , needs]) => Object.entries(needs).every(([key, values]) => values.includes(state[key])) && (!control.unlike || value !== state[control.unlike]);
  const offered = control.options.filter(isOffered);
  state[control.key] = (offered.find(([value]) => value === state[control.key]) ?? offered[0])?.[0];
  const input = (control.input ??= controlFor(control));
  if (control.is_checkbox) return void (input.checked = Boolean(state[control.key]));
  const listed = JSON.stringify(offered);
  if (control.listed !== listed) input.replaceChildren(...offered.map(([value, text]) => new Option(text, value)));
  [control.listed, input.value] = [listed, state[control.key]];
}

// A file's data, or nothing until it has come. They are scripts, since a page in a folder may not fetch.
function loaded(name) {
  if (name in DATA) return DATA[name];
  DATA[name] = null;
  const onerror = () => alert(`The report's file ${name}.data.js is missing. Reload the page, or write the report again.`);
  child(document.head, "script", { src: `${FOLDER}${name}.data.js`, onload: render, onerror });
  return null;
}

function render() {
  state = Object.fromEntries(address());
  PAGE.controls.forEach(settle);
  const shared = new URLSearchParams([...address()].filter(([key]) => SHARED_KEYS.includes(key)));
  for (const link of document.querySelectorAll("nav a")) link.href = link.href.split("#")[0] + `#${shared}`.replace(/#$/, "");
  SECTIONS.forEach((section, place) => drawPanel(section, PAGE.panels[place]));
}

document.addEventListener("DOMContentLoaded", render);
window.addEventListener("hashchange", render);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", render);
