// The projector's page, which at the teacher's address also has the controls.

import { histogram, pathChart, plane, rateChart } from "./charts.js";
import { showControls, wireControls } from "./controls.js";
import { $, Line, amount, element, write } from "./line.js";

const isTeacher = location.pathname.endsWith("/teacher");
history.replaceState(null, "", location.pathname); // the address bar is on the projector too
const line = new Line(isTeacher ? "teacher" : "projector", show);
if (isTeacher) wireControls(line);

const card = (title, ...children) =>
  element("div", { class: "card" }, title && element("h2", {}, title), ...children);
const paragraphs = (words) => words.map((text) => element("p", {}, typeset(text)));
const typeset = (text) => text.replace(/(\d)-(\d)/g, "$1–$2").replace(/kappa/g, "κ");
const TRAITS = { offer: "Offers", demand: "Demands" };
let drawn;

function show(view) {
  write("trouble", view.shut || view.trouble);
  $("trouble").hidden = !(view.shut || view.trouble);
  if (view.shut) return;
  const people = view.players.filter(({ kind }) => kind !== "agent");
  const answered = people.filter((player) => player.answered).length;
  const titles = {
    asking: "The Ultimatum Game",
    revealed: "What you answered",
    survival: `Survival: turn ${view.turn}`,
    finished: "The class beside the model",
  };
  write("title", titles[view.stage]);
  const counts = { revealed: `${answered} answered`, finished: "" };
  write("count", counts[view.stage] ?? `${answered} of ${people.length} have answered`);
  write("address", view.address.replace(/^https?:\/\//, ""));
  write("short", $("address").textContent);
  if ($("code").getAttribute("src") !== view.code) $("code").src = $("small-code").src = view.code;
  $("closed").hidden = !view.closed;
  $("synthetic").hidden = !view.synthetic;

  const inLobby = view.stage === "asking" || (view.stage === "survival" && view.turn === 1);
  $("lobby").hidden = !inLobby;
  $("results").hidden = inLobby;
  $("corner").hidden = inLobby || view.stage === "finished";
  if (inLobby) showLobby(view);
  else showResults(view);
  if (isTeacher) showControls(view);
}

function showLobby({ stage, pie, rounds, worlds, players }) {
  const costs = worlds.map(({ name, kappa }) => amount(kappa, pie) + (name && ` in the ${name.toLowerCase()}`));
  write("question", stage === "asking"
    ? `You have ${pie} to split with a stranger. If they refuse, you both get nothing. What do you offer, and what is the least that you would accept?`
    : `Now you are the agents. A turn is ${rounds} rounds, each with a random partner. Living costs ${costs.join(" and ")} a round. Run out, and you are reborn as a survivor's child.`);
  const hall = players.length > 150; // whose names may not all fit, so the newest come first
  $("names").className = hall ? "hall" : players.length > 45 ? "crowd" : "";
  $("names").replaceChildren(
    ...(hall ? [...players].reverse() : players).map(({ name, answered, connected, kind }) =>
      element("li", { class: answered ? "answered" : connected ? kind : "away" }, name),
    ),
  );
}

function showResults({ stage, pie, findings, worlds }) {
  const subject = JSON.stringify([stage, findings, worlds]);
  if (subject === drawn) return;
  drawn = subject;
  const cards =
    stage === "survival" ? worlds.flatMap((world) => worldCards(world, pie))
    : !findings ? [card("", ...paragraphs(["Running the model…"]))]
    : findings.shares ? answerCards(findings, pie)
    : findings.paths ? pathCards(findings, pie)
    : [card("", ...paragraphs(findings.words))];
  $("results").className = `${stage} worlds-${((findings && findings.paths) || worlds).length}`;
  $("results").replaceChildren(...cards);
}

function answerCards({ shares, caption, table, words }, pie) {
  const rows = (table || []).map((cells, row) =>
    element("tr", {}, cells.map((cell, column) => element(row && column ? "td" : "th", {}, typeset(cell)))),
  );
  return [
    ...Object.entries(TRAITS).map(([trait, title]) =>
      card(trait === "demand" ? `${title}: the lowest accepted` : title, key(trait, ["bar", "The class"], table && ["line", "The model"]), histogram(title, trait, shares, pie)),
    ),
    ...(table ? [card(typeset(caption), element("table", {}, rows))] : []),
    card("Which cost of living fits?", ...paragraphs(words)),
  ];
}

function worldCards(world, pie) {
  const money = (share) => (share === null ? "–" : (share * pie).toFixed(pie < 10 ? 2 : pie < 100 ? 1 : 0));
  const numbers = {
    "Mean offer": money(world.offer),
    "Mean demand": money(world.demand),
    Accepted: world.accepted === null ? "–" : `${Math.round(100 * world.accepted)}%`,
    Deaths: world.deaths,
  };
  const richest = world.ranked.slice(0, 5).map(({ name, wealth, offer, demand }) =>
    element("tr", {}, element("th", {}, name), [wealth, offer, demand].map((x) => element("td", {}, money(x)))),
  );
  const head = ["The richest", "Wealth", "Offer", "Demand"].map((text) => element("th", {}, text));
  const agents = world.ranked.some(({ kind }) => kind === "agent");
  return [
    card(
      `${world.name ? `${world.name}: living` : "Living"} costs ${amount(world.kappa, pie)} a round`,
      key("wealth", ["dot", "Larger is richer"], agents && ["ring", "Model agents"]),
      plane(world.ranked, pie),
    ),
    card(
      "",
      element("dl", { class: "numbers" }, Object.entries(numbers).map(([name, value]) =>
        element("div", {}, element("dt", {}, name), element("dd", {}, value)))),
      element("table", {}, element("tr", {}, head), richest),
    ),
  ];
}

function pathCards(findings, pie) {
  const charts = findings.paths.flatMap((path) =>
    Object.entries(TRAITS).map(([trait, name]) => {
      const title = [path.name, name].filter(Boolean).join(": ");
      const who = path.agents ? "The class, with its agents" : "The class";
      const lost = path.runs - path.survived;
      const model = lost ? `The model (${lost} of ${path.runs} runs collapse)` : "The model, with 95% of its runs";
      return card(title, key(trait, ["bar", who], ["line", model]), pathChart(title, trait, path, findings.paths, pie));
    }),
  );
  const rate = card("Did you imitate the richer?", rateChart(findings), element("div", {}, paragraphs(findings.words)));
  rate.classList.add("rate");
  return [...charts, rate];
}

function key(trait, ...entries) {
  const items = entries.filter(Boolean).map(([mark, words]) => element("span", { class: mark }, words));
  return element("p", { class: `key ${trait}-marks` }, items);
}
