// Turns the live marks of marks.py into plain ones for the round on the screen. Bars and fitted
// axes glide to where they belong, so that nothing jumps.
const POINTS = 300; // on a line, however long the run
const MOST_CHANGES = 30;
const BAR_SECONDS = 0.06;
const AXIS_SECONDS = 0.15;

// A span that holds `needed`, and stays as it was unless it is too short or half empty.
function refit(needed, was, least) {
  if (!(needed > least)) return least || 1;
  return needed <= was && needed > 0.55 * was ? was : 1.25 * needed;
}

function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (known(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

// A column up to a round, averaged over blocks. Round 0 has no games, so it stays apart.
function averaged(column, last, horizon) {
  const [block, end] = [Math.ceil(horizon / POINTS), Math.min(last + 1, column.length)];
  const means = column.slice(0, 1);
  for (let start = 1; start < end; start += block) {
    const stop = Math.min(start + block, end);
    let sum = 0;
    for (let i = start; i < stop; i++) sum += column[i];
    means.push(sum / (stop - start));
  }
  return means;
}

function shades(values, [low, high]) {
  const step = (value) => Math.min(SHADES - 1, Math.floor((SHADES * (value - low)) / (high - low)));
  return values.map((value) => (high > low ? step(value) : SHADES / 2));
}

const LIVE = {
  history(m, { tape, previous, frame, horizon }) {
    const [from, last] = m.previous ? [previous, horizon] : [tape, frame.round];
    if (!from?.column(m.column, m.run).length) return [];
    const read = (name) => averaged(from.column(name, m.run), last, horizon);
    const line = { ...m, kind: "line", x: read("round"), y: read(m.column) };
    if (!m.spread) return [line];
    const [y, y2] = [-1, 1].map((side) => read(m.spread).map((s, i) => line.y[i] + side * s));
    return [{ kind: "band", colour: m.colour, x: line.x, y, y2 }, line];
  },
  changes(m, { tape, frame }) {
    const [kappa, rules] = [tape.column("kappa"), []];
    for (let at = 1; at <= Math.min(frame.round, kappa.length - 1); at++) {
      if (kappa[at] === kappa[at - 1]) continue;
      const text = m.named ? `κ → ${kappa[at]}` : "";
      rules.push({ kind: "rule", along: "x", at, colour: "muted", words: text });
    }
    return rules.slice(-MOST_CHANGES);
  },
  players(m, { tape, frame }) {
    const [x, y, B] = ["theta", "lambda", "B"].map((name) => tape.values(frame.shots[m.run], name));
    return [{ ...m, kind: "dots", x, y, shade: shades(B, extent(B)) }];
  },
  nodes(m, { tape, frame }) {
    const shade = Array(m.count).fill(-1); // an empty place stays blank
    const offers = shades(tape.values(frame.shots[0], "theta"), [0, 1]);
    tape.values(frame.shots[0], "node").forEach((node, i) => (shade[node] = offers[i]));
    return [{ ...m, kind: m.columns ? "cells" : "dots", shade }];
  },
  histogram(m, { tape, frame }, chart) {
    const values = tape.values(frame.shots[0], m.trait);
    const { low, high } = chart.fit("x", values);
    const exact = Array(m.bins).fill(0);
    for (const value of values) {
      exact[Math.min(m.bins - 1, Math.floor((m.bins * (value - low)) / (high - low) + 1e-9))]++;
    }
    return [{ ...m, kind: "bars", exact, y: exact }];
  },
};

class LiveChart {
  constructor(parent, spec) {
    this.spec = spec;
    this.chart = new Chart(parent.appendChild(element("figure", "ug-chart")));
    this.wanted = { x: spec.x, y: spec.y };
    this.glided = {};
  }

  // Takes in a new round, to be drawn by `glide`.
  show(view) {
    this.marks = this.spec.marks.flatMap((mark) => LIVE[mark.kind]?.(mark, view, this) ?? mark);
    if (this.spec.x.time) this.wanted.x = { ...this.spec.x, high: view.horizon };
    if (this.spec.y.fitted) this.fit("y", this.marks.flatMap((mark) => mark.y ?? []));
    this.moving = true;
  }

  fit(name, values) {
    const [given, was] = [this.spec[name], this.wanted[name]];
    const [least, most] = extent(values);
    const span = given.high - given.low;
    const high = given.low + refit(most - given.low, was.high - given.low, span);
    const below = least < given.low && refit(given.low - least, given.low - was.low, 0);
    return (this.wanted[name] = { ...given, low: given.low - below, high });
  }

  // Draws, `seconds` after the last time. Says whether there is still some way to go.
  glide(seconds) {
    if (!this.moving) return false;
    this.moving = false;
    const toward = (key, targets, pace, near) => {
      const share = 1 - Math.exp(-seconds / pace);
      const now = (this.glided[key] ?? targets).map((was, i) => was + share * (targets[i] - was));
      const arrived = now.every((value, i) => Math.abs(value - targets[i]) <= near);
      this.moving ||= !arrived;
      return (this.glided[key] = arrived ? targets : now);
    };
    const [x, y] = ["x", "y"].map((name) => {
      const wanted = this.wanted[name];
      const ends = [wanted.low, wanted.high];
      const [low, high] = toward(name, ends, AXIS_SECONDS, (ends[1] - ends[0]) / 500);
      return { ...wanted, low, high };
    });
    const marks = this.marks.map((mark) => {
      if (!mark.exact) return mark;
      const edge = (_, i) => x.low + (i * (x.high - x.low)) / mark.bins;
      const heights = toward("bars", mark.exact, BAR_SECONDS, y.high / 300);
      y.high = this.glided.y[1] = Math.max(y.high, ...heights); // no bar is cut off meanwhile
      return { ...mark, x: Array.from({ length: mark.bins + 1 }, edge), y: heights };
    });
    this.chart.draw({ ...this.spec, x, y, marks });
    return this.moving;
  }
}
