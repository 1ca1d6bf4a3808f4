import { byId, element, setText, showList } from "./dom.js";

const WORDS = { ok: "OK", warning: "Warning", error: "Error", stale: "Stale" };

function createRow({ name }) {
  const parts = [element("span", ""), element("strong", "", name), element("span", "message")];
  const details = element("details", "", element("summary", "", ...parts), element("p", "values"));
  return element("li", "", details);
}

function updateRow(row, { level, message, hardware, values, silent_seconds: silent }) {
  const [pill, , text] = row.querySelector("summary").children;
  pill.className = `pill ${level}`;
  setText(pill, WORDS[level]);
  setText(text, silent === null ? message : `silent for ${silent} s; last said: ${message}`);
  const pairs = [["hardware", hardware], ...values].filter(([, value]) => value);
  setText(row.querySelector(".values"), pairs.map((pair) => pair.join(": ")).join("\n"));
}

export function showHealth({ health }, news) {
  if (!("health" in news)) return;
  const unwell = health.filter(({ level }) => level !== "ok");
  const note = unwell.length ? `${unwell.length} of ${health.length} not OK` : "all OK";
  setText(byId("health-note"), health.length ? note : "waiting for reports");
  const rows = [...unwell, ...health.filter(({ level }) => level === "ok")];
  showList(byId("statuses"), rows, (row) => row.name, createRow, updateRow);
}
