// Draws the marks of marks.py as SVG. All dots or cells of one shade share a path, which keeps
// thousands of them light.
const SHADES = 16;
const NUMBERS = {
  standard: new Intl.NumberFormat("en", { maximumSignificantDigits: 4 }),
  scientific: new Intl.NumberFormat("en", { notation: "scientific", maximumSignificantDigits: 2 }),
  compact: new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }),
};
const shape = (tag, attrs, words = "") => ({ tag, attrs, words });
const paint = (colour) => `var(--${colour})`;
const path = (kind, d, style = "") => shape("path", { class: kind, d, style });
const words = (kind, x, y, anchor, text, colour = "muted") =>
  shape("text", { class: kind, x, y, "text-anchor": anchor, style: `fill:${paint(colour)}` }, text);
const known = Number.isFinite;

function element(tag, classes = "", ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function shadeColour(step) {
  const along = (2 * step) / (SHADES - 1);
  const stop = along < 1 ? 0 : 1;
  const share = Math.round(100 * (along - stop));
  return `color-mix(in oklab, var(--ramp-${stop + 1}) ${share}%, var(--ramp-${stop}))`;
}

function byShade(shades, draw) {
  const paths = Array(SHADES).fill("");
  shades.forEach((step, i) => step >= 0 && (paths[step] += draw(i)));
  return paths.map((d, step) => [d, shadeColour(step)]);
}

function ticks(axis, room) {
  if (axis.hidden) return [];
  if (axis.names) {
    const every = Math.ceil(axis.names.length / Math.max(1, room));
    return axis.names.map((name, i) => [i, i % every ? "" : name]);
  }
  const least = Math.max(axis.whole ? 1 : 0, (axis.high - axis.low) / Math.min(Math.max(2, room), 8));
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((s) => s * decade).find((s) => s >= least * 0.999);
  const [found, reach] = [[], Math.max(axis.high, -axis.low)];
  const notation = step < 0.001 || reach > 1e14 ? "scientific" : reach < 10000 ? "standard" : "compact";
  for (let i = Math.ceil(axis.low / step - 1e-9); i * step <= axis.high + step * 1e-9; i++) {
    const label = i ? NUMBERS[notation].format(i * step * (axis.percent ? 100 : 1)) : "0";
    found.push([i * step, label.replaceAll("-", "−") + (axis.percent ? "%" : "")]);
  }
  return found;
}

function frame({ x, y }, { X, Y, left, right, top, bottom }) {
  const shapes = [];
  for (const [value, label] of ticks(x, (right - left) / 46)) {
    shapes.push(path("axis", `M${X(value)},${bottom}v4`));
    shapes.push(words("tick", X(value), bottom + 17, "middle", label));
  }
  shapes.push(words("label", (left + right) / 2, bottom + 33, "middle", x.label));
  const side = words("label", -(top + bottom) / 2, 11, "middle", y.label);
  side.attrs.transform = "rotate(-90)";
  shapes.push(side);
  for (const [value, label] of ticks(y, (bottom - top) / 30)) {
    shapes.push(path("grid", `M${left},${Y(value)}H${right}`));
    shapes.push(words("tick", left - 6, Y(value) + 4, "end", label));
  }
  if (!x.hidden) shapes.push(path("axis", `M${left},${bottom}H${right}`));
  return shapes;
}

const DRAW = {
  bars: (m, { X, Y }) =>
    m.y.map((value, i) => {
      const room = X(m.x[i + 1]) - X(m.x[i]);
      const gap = room > 12 ? 2 : 1;
      return shape("rect", {
        class: "bar",
        x: X(m.x[i]) + gap / 2,
        y: Y(value),
        width: Math.max(0, room - gap),
        height: Y(0) - Y(value),
        style: `fill:${paint(m.colour)}`,
        "data-value": (m.exact ?? m.y)[i],
      });
    }),
  line(m, { X, Y }) {
    const step = (y, i) => `${i && known(m.y[i - 1]) ? "L" : "M"}${X(m.x[i])},${Y(y)}`;
    const d = m.y.map((y, i) => (known(y) ? step(y, i) : "")).join("");
    return [path(`line ${m.style}`, d, `stroke:${paint(m.colour)}`)];
  },
  band(m, { X, Y }) {
    const edge = (ys) => ys.flatMap((y, i) => (known(y) ? `${X(m.x[i])},${Y(y)}` : []));
    const points = [...edge(m.y), ...edge(m.y2).reverse()].join(" ");
    return [shape("polygon", { class: "band", points, style: `fill:${paint(m.colour)}` })];
  },
  dots(m, { X, Y }) {
    // A crowd is drawn on whole pixels, each once, and as squares, which paint faster.
    const [crowd, covered] = [m.x.length > 1000 && m.shade, new Set()];
    const dot = (i) => {
      if (!known(m.y[i])) return "";
      if (!crowd) return `M${X(m.x[i])},${Y(m.y[i])}h0`;
      const [x, y] = [Math.round(X(m.x[i])), Math.round(Y(m.y[i]))];
      return covered.size < covered.add(x * 1e4 + y).size ? `M${x},${y}h0` : "";
    };
    const plain = () => [[m.x.map((_, i) => dot(i)).join(""), paint(m.colour)]];
    const groups = m.shade ? byShade(m.shade, dot) : plain();
    const look = crowd ? "dots crowd" : "dots";
    return groups.map(([d, colour]) => path(look, d, `stroke:${colour};stroke-width:${m.size}`));
  },
  cells(m, { left, right, top, bottom }) {
    const w = (right - left) / m.columns;
    const h = (bottom - top) / (m.shade.length / m.columns);
    const joined = (i) => i % m.columns > 0 && m.shade[i] === m.shade[i - 1];
    const cell = (i) => {
      if (joined(i)) return ""; // a row's like cells are one rectangle
      let count = 1;
      while (joined(i + count)) count++;
      const [column, row] = [i % m.columns, Math.floor(i / m.columns)];
      const [x, x2] = [column, column + count].map((edge) => (left + edge * w).toFixed(1));
      const [y, y2] = [row, row + 1].map((edge) => (bottom - edge * h).toFixed(1));
      return `M${x},${y}H${x2}V${y2}H${x}z`;
    };
    return byShade(m.shade, cell).map(([d, colour]) => path("cells", d, `fill:${colour}`));
  },
  segments(m, { X, Y }) {
    const d = m.x.map((x, i) => `M${X(x)},${Y(m.y[i])}L${X(m.x2[i])},${Y(m.y2[i])}`).join("");
    return [path("segments", d, `stroke:${paint(m.colour)};stroke-width:${m.size}`)];
  },
  rule(m, { X, Y, left, right, top, bottom }, taken) {
    const stroke = `stroke:${paint(m.colour)}`;
    if (m.along === "y") {
      const label = words("note", right - 2, Y(m.at) - 5, "end", m.words, m.colour);
      return [path("rule", `M${left},${Y(m.at)}H${right}`, stroke), label];
    }
    // Words go beside the rule, and are left out where they would cover earlier ones.
    const room = 6.5 * m.words.length + 4;
    const start = X(m.at) + room < right ? X(m.at) + 4 : X(m.at) - room;
    const free = taken.every(([from, to]) => start > to || start + room < from);
    if (free) taken.push([start, start + room]);
    const label = words("note", start, top + 9, "start", free ? m.words : "", m.colour);
    return [path("rule", `M${X(m.at)},${top}V${bottom}`, stroke), label];
  },
  text: (m, { X, Y }) => [words("note", X(m.x[0]), Y(m.y[0]) + 4, m.anchor, m.words, m.colour)],
  pin(m, { X, Y, top }) {
    const [cx, cy] = [X(m.x[0]), Y(m.y[0])];
    const rings = ["pin-halo", "pin"].map((kind) => shape("circle", { class: kind, cx, cy, r: 7 }));
    const y = cy < top + 24 ? cy + 23 : cy - 14;
    return [...rings, words("note", cx, y, "middle", m.words, "ink")];
  },
};

// Where the axes lie in a plot of this size, and the scales from data to pixels.
function box({ x, y }, width, height) {
  let [left, right] = [y.hidden ? 8 : y.label ? 56 : 40, width - (x.hidden ? 8 : 18)];
  let [top, bottom] = [8, height - (x.hidden ? 8 : x.label ? 38 : 22)];
  if (x.hidden && y.hidden) {
    // A map, on which both directions have one scale.
    const spare = right - left - ((bottom - top) * (x.high - x.low)) / (y.high - y.low);
    const trim = (spare * (y.high - y.low)) / (x.high - x.low);
    if (spare > 0) [left, right] = [left + spare / 2, right - spare / 2];
    else [top, bottom] = [top - trim / 2, bottom + trim / 2];
  }
  const scale = ({ low, high }, from, to) => (value) => {
    const along = Math.min(1, Math.max(0, (value - low) / (high - low)));
    return Math.round(10 * (from + along * (to - from))) / 10;
  };
  return { left, right, top, bottom, X: scale(x, left, right), Y: scale(y, bottom, top) };
}

// Makes a group's children match the shapes, touching only what differs.
function patch(group, shapes) {
  shapes.forEach((wanted, i) => {
    let node = group.childNodes[i];
    if (node?.shape.tag !== wanted.tag || node.shape.attrs.class !== wanted.attrs.class) {
      const made = document.createElementNS(group.namespaceURI, wanted.tag);
      node ? node.replaceWith(made) : group.append(made);
      node = made;
    }
    for (const [name, value] of Object.entries(wanted.attrs)) {
      if (node.shape?.attrs[name] !== value) node.setAttribute(name, value);
    }
    if (node.shape?.attrs.transform && !wanted.attrs.transform) node.removeAttribute("transform");
    write(node, wanted.words);
    node.shape = wanted;
  });
  while (group.childNodes.length > shapes.length) group.lastChild.remove();
}

class Chart {
  constructor(figure, onPick = null) {
    figure.innerHTML = `<figcaption><h3></h3><span class="ug-legend"></span></figcaption>
      <div class="ug-plot"><svg role="img"><g></g><g></g></svg></div>`;
    this.figure = figure;
    this.plot = figure.querySelector(".ug-plot");
    this.svg = figure.querySelector("svg");
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.size = [contentRect.width, contentRect.height];
      if (this.spec) this.draw(this.spec);
    });
    this.observer.observe(this.plot);
    this.plot.classList.toggle("pickable", !!onPick);
    if (onPick) this.plot.onclick = (event) => onPick(this.pointAt(event));
  }

  close() {
    this.observer.disconnect();
  }

  draw(spec) {
    this.spec = spec;
    this.caption(spec);
    if (!this.size?.[0]) return;
    const [scales, taken] = [box(spec, ...this.size), []];
    const axes = JSON.stringify([spec.x, spec.y, this.size]);
    if (axes !== this.axes) patch(this.svg.firstChild, frame(spec, scales));
    this.axes = axes;
    patch(this.svg.lastChild, spec.marks.flatMap((mark) => DRAW[mark.kind](mark, scales, taken)));
  }

  caption({ name, title, marks, ramp }) {
    const keys = marks.filter((m) => m.label).map((m) => [m.kind, m.style ?? "", m.colour, m.label]);
    const captioned = JSON.stringify([name, title, keys, ramp]);
    if (captioned === this.captioned) return;
    this.captioned = captioned;
    this.figure.dataset.chart = name;
    this.figure.querySelector("h3").textContent = title;
    this.svg.setAttribute("aria-label", title);
    const legend = keys.map(([kind, style, colour, label]) => {
      const key = element("span", "ug-key", element("i", `${kind} ${style}`), label);
      key.style.setProperty("--colour", paint(colour));
      return key;
    });
    if (ramp) {
      const ends = [`${ramp.label} ${ramp.low}`, element("i", "ramp"), ramp.high];
      legend.push(element("span", "ug-key", ...ends));
    }
    this.figure.querySelector(".ug-legend").replaceChildren(...legend);
  }

  pointAt({ clientX, clientY }) {
    const { left, right, top, bottom } = box(this.spec, ...this.size);
    const corner = this.plot.getBoundingClientRect();
    const zoom = corner.width / this.size[0];
    const value = ({ low, high }, along) => Math.min(high, low + Math.max(0, along) * (high - low));
    return [
      value(this.spec.x, ((clientX - corner.left) / zoom - left) / (right - left)),
      value(this.spec.y, ((clientY - corner.top) / zoom - bottom) / (top - bottom)),
    ];
  }
}
