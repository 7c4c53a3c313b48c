<template>
  <button type="button" class="ug-button" :aria-busy="String(busy)" @click="ask">
    <i class="mdi" :class="busy ? 'mdi-loading mdi-spin' : 'mdi-download'" aria-hidden="true"></i
    >{{ label }}
  </button>
</template>

<script>
module.exports = {
  data: () => ({ busy: false }),
  methods: {
    ask() {
      if (!this.busy) this.request();
      this.busy = true;
    },
    jupyter_save(buffers) {
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob(buffers));
      link.download = this.filename;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 10000);
      this.busy = false;
    },
  },
};
</script>
