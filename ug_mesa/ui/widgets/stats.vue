<template>
  <dl class="ug-stats">
    <div v-for="[label, value] in items" :key="label">
      <dt>{{ label }}</dt>
      <dd :data-stat="label">{{ value }}</dd>
    </div>
  </dl>
</template>
