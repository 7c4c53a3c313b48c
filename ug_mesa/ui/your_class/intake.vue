<template>
  <div class="ug-stack ug-intake" @dragover.prevent @drop.prevent="take($event.dataTransfer.files[0])">
    <div class="ug-pair">
      <button type="button" class="ug-button" @click="$refs.file.click()">
        <i class="mdi mdi-upload" aria-hidden="true"></i>Upload a table
      </button>
      <button type="button" class="ug-button" @click="trySample">Try a synthetic class</button>
    </div>
    <input ref="file" type="file" hidden accept=".csv,.tsv,.txt,.xlsx" @change="choose" />
    <textarea
      v-model="pasted"
      rows="2"
      wrap="off"
      spellcheck="false"
      aria-label="Paste a table"
      placeholder="or paste cells, header first"
    ></textarea>
    <button v-if="pasted" type="button" class="ug-button primary_" @click="takePasted">
      Read this table
    </button>
    <p v-if="busy" class="ug-muted" role="status">
      <i class="mdi mdi-loading mdi-spin" aria-hidden="true"></i> Reading, and running the model…
    </p>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ pasted: "", busy: false }),
  watch: {
    arrivals() {
      this.busy = false;
    },
  },
  methods: {
    choose({ target }) {
      this.take(target.files[0]);
      target.value = ""; // so that the same file, corrected, can be chosen again
    },
    takePasted() {
      this.take(new File([this.pasted], "Pasted table"));
    },
    async take(file) {
      if (!file) return;
      this.busy = true;
      // One byte past the limit is enough for the server to refuse it.
      const start = await file.slice(0, this.limit + 1).arrayBuffer().catch(() => null);
      this.arrive(file.name, start && start.byteLength ? [start] : undefined);
    },
    trySample() {
      this.busy = true;
      this.sample();
    },
  },
};
</script>
