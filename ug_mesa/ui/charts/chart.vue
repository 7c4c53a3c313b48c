<template><figure class="ug-chart"></figure></template>

<script>
module.exports = {
  mounted() {
    if (window.ugCharts) this.start();
    else addEventListener("ug-charts", this.start, { once: true });
  },
  beforeDestroy() {
    removeEventListener("ug-charts", this.start);
    if (this.chart) this.chart.close();
  },
  watch: {
    spec() {
      if (this.chart) this.chart.draw(JSON.parse(this.spec));
    },
  },
  methods: {
    start() {
      this.chart = new ugCharts.Chart(this.$el, this.pickable ? (point) => this.pick(point) : null);
      this.chart.draw(JSON.parse(this.spec));
    },
  },
};
</script>
