// A student's page.

import { $, Line, amount, element, write } from "./line.js";

const FIELDS = ["offer", "demand"];
let view = {};
let edited = false; // the fields hold something that is not saved
let sending = 0;
const line = new Line("phone", show);
const money = (share) => amount(share, view.pie);

function show(next) {
  const newTurn = next.turn !== view.turn || next.name !== view.name;
  view = next;
  write("name", view.name || "not in the room");
  const [title, rules] = words();
  write("title", title);
  write("rules", rules);
  $("synthetic").hidden = !view.synthetic;
  $("form").hidden = !["asking", "survival"].includes(view.stage);
  $("standing").hidden = $("games").hidden = !view.last;
  if (view.shut) return;
  if (view.last) showLastTurn(view.last);
  write("range", `Each from 0 to ${view.pie}.`);
  if (!edited) for (const id of FIELDS) $(id).value = view[id] === null ? "" : exact(view[id]);
  if (!sending && (newTurn || !edited)) showStatus();
}

const exact = (share) => amount(share, view.pie, 6);

function words() {
  if (view.shut) return ["You cannot play just now", view.shut];
  if (view.stage === "revealed") return ["Look up", "The answers are on the screen. Keep this page open."];
  if (view.stage === "finished") return ["Thank you", "The game is over. The results are on the screen."];
  if (view.stage === "asking") {
    return [
      `Split ${view.pie} with a stranger`,
      "You offer them a part and keep the rest. If they refuse, you both get nothing. " +
        "And if they made the offer, what is the least that you would take?",
    ];
  }
  const rules = `You split ${view.pie} in each of ${view.rounds} rounds, and living costs ${money(view.kappa)} a round.`;
  return [
    `Turn ${view.turn}${view.world && ` · ${view.world}`}`,
    view.last ? rules : `${rules} You start with ${money(view.wealth)}. At 0 you die, and are reborn.`,
  ];
}

function showStatus() {
  if (edited) status("", "Not sent yet.");
  else if (view.saved) status("Saved", `You offer ${money(view.offer)}, and accept ${money(view.demand)} or more.`);
  else status("", view.offer === null ? "" : "If you send nothing, you play on with these.");
}

function status(word, detail, alarm = false) {
  write("status", word);
  write("detail", detail);
  $("detail").className = alarm ? "error" : "muted";
}

function showLastTurn({ story, place, of, richer }) {
  write("wealth", amount(view.wealth, view.pie, view.pie < 100 ? 1 : 0));
  write("place", `${place} of ${of}`);
  const [offer, demand] = (richer || []).map((share) => money(share));
  $("richer").replaceChildren(
    ...(richer
      ? ["Richer players offer ", element("b", { class: "offer" }, offer), " and accept ",
         element("b", { class: "demand" }, demand), " or more, on average."]
      : ["Nobody is richer than you."]),
  );
  const death = story.filter(({ event }) => event === "reborn" || event === "collapse").pop();
  $("fate").hidden = !death;
  if (death) write("fate", told(death));
  $("story").replaceChildren(
    ...story.map((entry) =>
      element("li", { class: entry.accepted === false ? "refused" : "" },
        element("span", { class: "muted" }, entry.round), element("span", {}, told(entry))),
    ),
  );
}

function told({ event, other, offer, accepted }) {
  if (event === "collapse") return "Everybody died. Your world started again.";
  if (event === "reborn") return `You died, and were reborn with the strategy of ${other} and half their wealth.`;
  if (event === "gave birth") return `${other} was reborn as your child, with half your wealth.`;
  if (event === "proposed") {
    return `You offered ${money(offer)} to ${other}, ${accepted ? `and kept ${money(1 - offer)}` : "who refused"}.`;
  }
  return `${other} offered ${money(offer)}, which you ${accepted ? "took" : "refused"}.`;
}

$("form").addEventListener("input", () => {
  edited = true;
  showStatus();
});

$("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const typed = () => FIELDS.map((id) => $(id).value);
  const [offer, demand] = typed();
  edited = true;
  sending += 1;
  status("", "Sending…");
  const { error } = await line.ask({ offer, demand, turn: view.turn, pie: view.pie });
  if (--sending) return; // a later tap has the last word
  for (const id of FIELDS) {
    $(id).setAttribute("aria-invalid", Boolean(error && error.includes($(id).labels[0].textContent)));
  }
  if (error) return status("", error, true);
  edited = String(typed()) !== String([offer, demand]);
  showStatus();
});
