// The projector's charts, in SVG. Each is drawn for the room that its card gives it.

import { amount, element } from "./line.js";

const svg = (tag, attributes, ...children) => element(`svg:${tag}`, attributes, ...children);
const steps = (from, to, step) =>
  Array.from({ length: Math.floor((to - from) / step + 1e-9) + 1 }, (_, i) => from + i * step);
const points = (xs, ys) => xs.map((x, i) => `${x},${ys[i]}`).join(" ");

/** An axis is {low, high, step, label, title}. `marks(x, y, em)` draws with the two scales. */
function chart(name, look, across, up, marks) {
  const picture = svg("svg", { role: "img", "aria-label": name });
  const frame = element("div", { class: `chart ${look}-marks` }, picture);
  const watcher = new ResizeObserver(() => {
    if (!frame.isConnected) return watcher.disconnect();
    const em = parseFloat(getComputedStyle(frame).fontSize);
    const [left, right] = [em * (up.title ? 3.4 : up.label ? 2.8 : 1), frame.clientWidth - em];
    const [top, bottom] = [em * 0.6, frame.clientHeight - em * (across.title ? 2.7 : 1.5)];
    if (right <= left || bottom <= top) return;
    const scale = ({ low, high }, from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
    const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
    const ticks = ({ low, high, step, label }) => (label ? steps(Math.ceil(low / step) * step, high, step) : []);
    const text = (words, attributes) => svg("text", { "text-anchor": "middle", ...attributes }, words || "");
    picture.replaceChildren(
      ...ticks(up).flatMap((tick) => [
        svg("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
        text(up.label(tick), { x: left - em * 0.4, y: y(tick) + em * 0.35, "text-anchor": "end" }),
      ]),
      svg("line", { class: "axis", x1: left, x2: right, y1: bottom, y2: bottom }),
      ...ticks(across).map((tick) => text(across.label(tick), { x: x(tick), y: bottom + em * 1.2 })),
      text(across.title, { x: (left + right) / 2, y: bottom + em * 2.4 }),
      text(up.title, { transform: `translate(${em * 0.9} ${(top + bottom) / 2}) rotate(-90)` }),
      ...marks(x, y, em),
    );
  });
  watcher.observe(frame);
  return frame;
}

const amounts = (pie, high = 1) => ({ low: 0, high, step: high > 0.6 ? 0.2 : 0.1, label: (share) => amount(share, pie) });

export function histogram(name, trait, shares, pie) {
  const [at, people, model] = [shares.share, shares[`${trait}_people`], shares[`${trait}_model`] || []];
  const high = Math.ceil(10 * Math.max(...people, ...model, 0.1)) / 10;
  const across = { ...amounts(pie), low: -0.05, high: 1.05, step: 0.1, title: `Out of ${pie}` };
  const up = { low: 0, high, step: high > 0.5 ? 0.2 : 0.1, label: (share) => `${Math.round(100 * share)}%` };
  return chart(name, trait, across, up, (x, y, em) => {
    const width = 0.84 * (x(at[1]) - x(0));
    return [
      ...at.map((share, i) =>
        svg("rect", { class: "bar", x: x(share) - width / 2, width, y: y(people[i]), height: y(0) - y(people[i]), rx: 2 })),
      svg("polyline", { class: "model", points: points(at.slice(0, model.length).map(x), model.map(y)) }),
      ...model.map((share, i) => svg("circle", { class: "model-dot", cx: x(at[i]), cy: y(share), r: em * 0.2 })),
    ];
  });
}

export function plane(players, pie) {
  const high = players.some(({ offer, demand }) => Math.max(offer, demand) > 0.8) ? 1 : 0.8;
  const axis = (title) => ({ ...amounts(pie, high), title });
  const largest = players.length > 100 ? 0.45 : 0.75;
  return chart("Every player's strategy", "wealth", axis("Offer"), axis("Demand"), (x, y, em) =>
    players.map(({ offer, demand, wealth, kind }) => {
      const r = em * (0.12 + largest * Math.sqrt(wealth / players[0].wealth));
      return svg("circle", { class: kind === "agent" ? "ring" : "dot", cx: x(offer), cy: y(demand), r });
    }),
  );
}

/** All the `paths` share one scale. */
export function pathChart(name, trait, path, paths, pie) {
  const { turns, [trait]: course } = path;
  const values = paths.flatMap((each) => [each.offer, each.demand].flatMap((lines) => Object.values(lines).flat()));
  const [first, last] = [turns[0], turns[turns.length - 1]];
  const across = { low: first, high: last, step: Math.ceil((last - first) / 8), label: String, title: "Turn" };
  return chart(name, trait, across, amounts(pie, Math.ceil(10 * Math.max(...values, 0.1)) / 10), (x, y, em) => {
    const at = turns.map(x);
    const model = course.model && [
      svg("polygon", { class: "band", points: `${points(at, course.low.map(y))} ${points([...at].reverse(), course.high.map(y).reverse())}` }),
      svg("polyline", { class: "model", points: points(at, course.model.map(y)) }),
    ];
    return [
      ...(model || []),
      svg("polyline", { class: "path", points: points(at, course.class.map(y)) }),
      ...at.map((cx, i) => svg("circle", { class: "bar", cx, cy: y(course.class[i]), r: em * 0.26 })),
    ];
  });
}

export function rateChart({ rate, paper, model }) {
  const within = (value) => Math.max(-1, Math.min(2, value));
  const [low, high] = rate ? [within(rate.low), within(rate.high)] : [0, 1];
  const across = {
    low: Math.min(low, 0) - 0.15, high: Math.max(high, 1) + 0.15, step: high - low > 1.5 ? 0.5 : 0.25,
    label: (value) => amount(value, 1), title: "Share of the way to the richer, in a turn",
  };
  return chart("The imitation rate", "wealth", across, { low: 0, high: 1 }, (x, y, em) => [
    ...[[model, "The model"], [paper, "The paper"]].flatMap(([value, words]) => [
      svg("line", { class: "model", x1: x(value), x2: x(value), y1: y(0), y2: y(1) + em }),
      svg("text", { x: x(value), y: y(1) + em * 0.6, "text-anchor": "middle" }, words),
    ]),
    ...(rate ? [
      svg("line", { class: "path", x1: x(low), x2: x(high), y1: y(0.35), y2: y(0.35) }),
      svg("circle", { class: "bar", cx: x(within(rate.value)), cy: y(0.35), r: em * 0.45 }),
      svg("text", { class: "own", x: x(high) + em * 0.5, y: y(0.35) + em * 0.35 }, "You"),
    ] : []),
  ]);
}
