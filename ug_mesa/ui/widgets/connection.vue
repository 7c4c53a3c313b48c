<template>
  <p v-if="lost" class="ug-notice alarm ug-lost" role="alert">
    The connection to the server is lost. The page will go on once it is back.
  </p>
  <span v-else hidden></span>
</template>

<script>
// `app` is Solara's own page. It tries to reconnect seven times. If the server then no longer knows
// it, or takes half a second to say that it does, it gives up and asks for a refresh.
module.exports = {
  computed: {
    lost() {
      return app.needsRefresh || (app.wasConnected && app.connectionStatus !== "connected");
    },
  },
  mounted() {
    this.timer = setInterval(this.recover, 2000);
  },
  beforeDestroy() {
    clearInterval(this.timer);
  },
  methods: {
    async recover() {
      if (!app.needsRefresh && app.connectionStatus !== "disconnected") return;
      const answer = await fetch(`${solara.rootPath}/readyz`).catch(() => null);
      if (!answer || !answer.ok) return;
      if (!app.needsRefresh) return solara.debug.kernel().reconnect().catch(() => null);
      clearInterval(this.timer);
      dispatchEvent(new Event("ug-reloading"));
      location.reload();
    },
  },
};
</script>
