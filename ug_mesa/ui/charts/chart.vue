<template>
  <figure class="ug-chart" :data-chart="chart.name" :style="{ '--area': chart.name }">
    <figcaption>
      <h3>{{ chart.title }}</h3>
      <span class="ug-legend">
        <span v-for="mark in legend" class="ug-key" :style="{ '--colour': `var(--${mark.colour})` }">
          <i :class="[mark.kind, mark.style]"></i>{{ mark.label }}
        </span>
        <span v-if="chart.ramp" class="ug-key">
          {{ chart.ramp.label }} {{ chart.ramp.low }}<i class="ramp"></i>{{ chart.ramp.high }}
        </span>
      </span>
    </figcaption>
    <div ref="plot" class="ug-plot" :class="{ pickable }" @click="click">
      <svg v-if="width" :width="width" :height="height" role="img" :aria-label="chart.title">
        <component v-for="(shape, i) in shapes" :is="shape.tag" :key="i" v-bind="shape.attrs">{{
          shape.words
        }}</component>
      </svg>
    </div>
  </figure>
</template>

<script>
// Draws the marks of marks.py. All dots or cells of one shade share a path, which keeps
// thousands of them light.
const SHADES = 16;
const NUMBERS = {
  standard: new Intl.NumberFormat("en"),
  compact: new Intl.NumberFormat("en", { notation: "compact" }),
};
const shape = (tag, attrs, words) => ({ tag, attrs, words });
const paint = (colour) => `var(--${colour})`;
const path = (kind, d, style) => shape("path", { class: kind, d, style });
const words = (kind, x, y, anchor, text, colour = "muted") =>
  shape("text", { class: kind, x, y, "text-anchor": anchor, style: { fill: paint(colour) } }, text);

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
  const least = (axis.high - axis.low) / Math.min(Math.max(2, room), 8);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((s) => s * decade).find((s) => s >= least * 0.999);
  const found = [];
  for (let i = Math.ceil(axis.low / step - 1e-9); i * step <= axis.high + step * 1e-9; i++) {
    const value = Number((i * step * (axis.percent ? 100 : 1)).toPrecision(10));
    const notation = axis.high < 10000 ? "standard" : "compact";
    const label = NUMBERS[notation].format(value).replace("-", "−");
    found.push([i * step, label + (axis.percent ? "%" : "")]);
  }
  return found;
}

function frame({ x, y }, { X, Y, left, right, top, bottom }) {
  const shapes = [];
  for (const [value, label] of ticks(y, (bottom - top) / 22)) {
    shapes.push(path("grid", `M${left},${Y(value)}H${right}`));
    shapes.push(words("tick", left - 6, Y(value) + 4, "end", label));
  }
  for (const [value, label] of ticks(x, (right - left) / 44)) {
    shapes.push(path("axis", `M${X(value)},${bottom}v4`));
    shapes.push(words("tick", X(value), bottom + 16, "middle", label));
  }
  if (!x.hidden) shapes.push(path("axis", `M${left},${bottom}H${right}`));
  shapes.push(words("label", (left + right) / 2, bottom + 31, "middle", x.label));
  const side = words("label", -(top + bottom) / 2, 11, "middle", y.label);
  side.attrs.transform = "rotate(-90)";
  return [...shapes, side];
}

const DRAW = {
  bars: (m, { X, Y }) =>
    m.y.map((value, i) =>
      shape("rect", {
        class: "bar",
        x: X(m.x[i]) + 0.5,
        y: Y(value),
        width: Math.max(0.5, X(m.x[i + 1]) - X(m.x[i]) - 1),
        height: Y(0) - Y(value),
        style: { fill: paint(m.colour) },
        "data-value": String(value),
      }),
    ),
  line(m, { X, Y }) {
    const step = (y, i) => `${i && m.y[i - 1] !== null ? "L" : "M"}${X(m.x[i])},${Y(y)}`;
    const d = m.y.map((y, i) => (y === null ? "" : step(y, i))).join("");
    return [path(`line ${m.style}`, d, { stroke: paint(m.colour) })];
  },
  band(m, { X, Y }) {
    const edge = (ys) => ys.flatMap((y, i) => (y === null ? [] : `${X(m.x[i])},${Y(y)}`));
    const points = [...edge(m.y), ...edge(m.y2).reverse()].join(" ");
    return [shape("polygon", { class: "band", points, style: { fill: paint(m.colour) } })];
  },
  dots(m, { X, Y }) {
    const dot = (i) => (m.y[i] === null ? "" : `M${X(m.x[i])},${Y(m.y[i])}h0`);
    const plain = () => [[m.x.map((_, i) => dot(i)).join(""), paint(m.colour)]];
    const groups = m.shade ? byShade(m.shade, dot) : plain();
    return groups.map(([d, stroke]) => path("dots", d, { stroke, strokeWidth: m.size }));
  },
  cells(m, { left, right, top, bottom }) {
    const w = (right - left) / m.columns;
    const h = (bottom - top) / (m.shade.length / m.columns);
    const joined = (i) => i % m.columns > 0 && m.shade[i] === m.shade[i - 1];
    const cell = (i) => {
      if (joined(i)) return ""; // a row's like cells are one rectangle
      let count = 1;
      while (joined(i + count)) count++;
      const [x, y] = [left + (i % m.columns) * w, bottom - Math.floor(i / m.columns) * h];
      return `M${x},${y}h${count * w}v${-h}h${-count * w}z`;
    };
    return byShade(m.shade, cell).map(([d, fill]) => path("cells", d, { fill }));
  },
  segments(m, { X, Y }) {
    const d = m.x.map((x, i) => `M${X(x)},${Y(m.y[i])}L${X(m.x2[i])},${Y(m.y2[i])}`).join("");
    return [path("segments", d, { stroke: paint(m.colour), strokeWidth: m.size })];
  },
  rule(m, { X, Y, left, right, top, bottom }, taken) {
    const stroke = { stroke: paint(m.colour) };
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

module.exports = {
  data: () => ({ width: 0, height: 0 }),
  mounted() {
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.width = contentRect.width;
      this.height = contentRect.height;
    });
    this.observer.observe(this.$refs.plot);
  },
  beforeDestroy() {
    this.observer.disconnect();
  },
  computed: {
    chart() {
      return JSON.parse(this.spec);
    },
    legend() {
      return this.chart.marks.filter((mark) => mark.label);
    },
    box() {
      const { x, y } = this.chart;
      let [left, right] = [y.hidden ? 16 : y.label ? 54 : 40, this.width - 16];
      let [top, bottom] = [8, this.height - (x.hidden ? 8 : x.label ? 36 : 20)];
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
    },
    shapes() {
      const taken = [];
      const marks = this.chart.marks.flatMap((mark) => DRAW[mark.kind](mark, this.box, taken));
      return [...frame(this.chart, this.box), ...marks];
    },
  },
  methods: {
    click(event) {
      if (!this.pickable) return;
      const { left, right, top, bottom } = this.box;
      const corner = this.$refs.plot.getBoundingClientRect();
      const value = ({ low, high }, along) => low + Math.min(1, Math.max(0, along)) * (high - low);
      this.pick([
        value(this.chart.x, (event.clientX - corner.left - left) / (right - left)),
        value(this.chart.y, (event.clientY - corner.top - bottom) / (top - bottom)),
      ]);
    },
  },
};
</script>
