// The teacher's controls. The server checks the key: hiding these is only tidiness.

import { $, element, write } from "./line.js";

const all = (selector) => [...document.querySelectorAll(selector)];
const QUESTIONS = {
  start_over: "Empty the room? The answers so far are kept in a file of their own.",
  remove: "Remove this player? Their answers are left out of the results.",
};
let roll;

export function wireControls(line) {
  async function send(request) {
    const { error, note } = await line.ask(request);
    write("reply", error || note || "");
    $("reply").className = error ? "error" : "muted";
    showControls(line.view, Boolean(error));
  }
  document.addEventListener("click", ({ target, detail }) => {
    const { order, player } = target.dataset;
    if (!order || detail > 1 || (QUESTIONS[order] && !confirm(QUESTIONS[order]))) return; // not a double click
    if (order === "start_over") $("room").close();
    send({ order, with: { end_turn: [line.view.turn], remove: [Number(player)] }[order] || [] });
  });
  document.addEventListener("change", ({ target }) => {
    const value = target.type === "checkbox" ? target.checked : target.value;
    send(target.name ? { order: "choose", with: [target.name, value] } : { address: value });
  });
  $("open-room").onclick = () => $("room").showModal();
  $("controls").hidden = false;
}

export function showControls(view, refused = false) {
  const isSplit = view.dear_kappa !== null;
  const unfit = { dear: !isSplit, split: isSplit };
  for (const part of all("[data-in]")) part.hidden = !part.dataset.in.includes(view.stage) || unfit[part.id];
  write("cost", isSplit ? "Cheap world's κ" : "Cost of living κ");
  write("rehearse", view.synthetic ? "End the rehearsal" : "Rehearse");

  const values = { ...view, agents: view.players.filter(({ kind }) => kind === "agent").length };
  for (const field of all("input[name], select[name]")) {
    if (field.type === "checkbox") field.checked = Boolean(values[field.name]);
    else if (refused || field !== document.activeElement) field.value = values[field.name];
  }

  const people = view.players.filter(({ kind }) => kind !== "agent");
  const subject = JSON.stringify([people, view.addresses, view.address]);
  if (subject === roll) return;
  roll = subject;
  write("roll-count", `${people.filter((p) => p.connected).length} of ${people.length} are connected`);
  const focused = document.activeElement.dataset.player;
  $("roll").replaceChildren(...people.map(rollRow));
  if (focused) all(`[data-player="${focused}"]`).forEach((button) => button.focus());
  $("addresses").replaceChildren(
    ...Object.entries(view.addresses).map(([url, name]) => new Option(`${url} ${name}`, url, false, url === view.address)),
  );
}

function rollRow({ id, name, connected, answered }) {
  const remove = { "data-order": "remove", "data-player": id, "aria-label": `Remove ${name}` };
  return element("tr", {},
    element("th", {}, name),
    element("td", { class: connected ? "" : "error" }, connected ? "connected" : "not connected"),
    element("td", {}, answered ? "answered" : ""),
    element("td", {}, element("button", remove, "Remove")),
  );
}
