<template>
  <div class="ug-field" :class="kind" :title="hint">
    <label :for="id">{{ label }}</label>
    <template v-if="kind === 'slider'">
      <span class="readout" aria-hidden="true">{{ readout }}</span>
      <input
        :id="id"
        type="range"
        v-bind="limits"
        :value="position"
        :aria-valuetext="readout"
        @input="slide"
        @change="eager || edit(draft)"
      />
    </template>
    <select v-else-if="kind === 'choice'" :id="id" v-model="draft" @change="edit(draft)">
      <option v-for="[name, title] in options.choices" :value="name">{{ title }}</option>
    </select>
    <input
      v-else-if="kind === 'switch'"
      :id="id"
      type="checkbox"
      v-model="draft"
      @change="edit(draft)"
    />
    <input
      v-else
      :id="id"
      type="text"
      :maxlength="options.longest"
      autocomplete="off"
      spellcheck="false"
      :placeholder="options.placeholder"
      :aria-invalid="String(!!error)"
      v-model="draft"
      @change="edit(draft)"
    />
    <p v-if="error" class="ug-error" role="alert">{{ error }}</p>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ draft: null }),
  created() {
    this.draft = this.value;
  },
  watch: {
    value() {
      this.draft = this.value;
    },
    error() {
      // Refused text stays, to be corrected, until its message goes; other fields spring back.
      if (!this.error || this.kind !== "text") this.draft = this.value;
      if (this.error) this.$nextTick(() => this.$el.scrollIntoView({ block: "nearest" }));
    },
  },
  computed: {
    id() {
      return `ug-field-${this._uid}`;
    },
    limits() {
      const { stops, min, max, step } = this.options;
      return stops ? { min: 0, max: stops.length - 1, step: 1 } : { min, max, step };
    },
    position() {
      const { stops } = this.options;
      if (!stops) return this.draft;
      const gaps = stops.map((stop) => Math.abs(stop - this.draft));
      return gaps.indexOf(Math.min(...gaps));
    },
    readout() {
      const style = this.options.percent ? "percent" : "decimal";
      return this.draft.toLocaleString("en", { style, maximumFractionDigits: 4 });
    },
  },
  methods: {
    slide({ target }) {
      const { stops } = this.options;
      this.draft = stops ? stops[target.valueAsNumber] : target.valueAsNumber;
      if (this.eager) this.edit(this.draft);
    },
  },
};
</script>
