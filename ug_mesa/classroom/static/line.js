// What every page shares: its line to the server, and a few words and elements.

const PATIENCE = 5000; // ms. A locked phone's socket can look open long after it has died.

export const $ = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const made = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

/** A screen reader says a live region again whenever it is written, so write only news. */
export function write(id, words) {
  if ($(id).textContent !== String(words)) $(id).textContent = words;
}

export function amount(share, pie, digits = pie < 100 ? 2 : pie < 1000 ? 1 : 0) {
  return String(Number((share * pie).toFixed(digits)));
}

/** Calls again whenever the line is lost, and then repeats what had no reply. */
export class Line {
  constructor(role, onView) {
    Object.assign(this, { role, onView, waiting: new Map(), count: 0, view: {} });
    this.call();
    const check = () => this.socket.readyState === WebSocket.OPEN && this.say({ ping: true, id: 0 });
    setInterval(check, 2 * PATIENCE);
    addEventListener("online", () => this.call());
    document.addEventListener("visibilitychange", () => document.hidden || this.call());
    setInterval(() => this.tick(), 250);
  }

  call() {
    this.hangUp();
    const socket = new WebSocket(new URL(`line/${this.role}`, location.href.replace("http", "ws")));
    this.socket = socket;
    this.expect();
    socket.onopen = () => this.waiting.forEach(({ request }) => this.say(request));
    socket.onmessage = ({ data }) => this.hear(JSON.parse(data));
    socket.onclose = () => this.lose();
  }

  hangUp() {
    clearTimeout(this.timer);
    this.timer = null;
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
  }

  lose() {
    this.hangUp();
    $("offline").hidden = Boolean(this.view.shut);
    this.timer = setTimeout(() => this.call(), (this.view.shut ? 4000 : 500) * (1 + Math.random()));
  }

  expect() {
    this.timer = this.timer || setTimeout(() => this.lose(), PATIENCE);
  }

  say(request) {
    this.socket.send(JSON.stringify(request));
    this.expect();
  }

  hear(message) {
    clearTimeout(this.timer);
    this.timer = null;
    $("offline").hidden = true;
    if (message.now) this.lead = message.now - Date.now() / 1000; // a phone's clock may be wrong
    if (message.view) this.onView((this.view = message.view));
    const asked = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if (asked) asked.resolve(message);
    if (this.waiting.size) this.expect();
  }

  /** Resolves to the reply, which has an `error` if the server refused. */
  ask(request) {
    request = { ...request, id: ++this.count };
    if (this.socket.readyState === WebSocket.OPEN) this.say(request);
    return new Promise((resolve) => this.waiting.set(request.id, { request, resolve }));
  }

  tick() {
    const left = this.view.deadline - this.lead - Date.now() / 1000;
    write("timer", this.view.deadline ? `${Math.max(0, Math.ceil(left))} s` : "");
  }
}
