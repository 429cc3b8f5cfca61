// The function node's "On Message" code. It takes sets, the poll's tick and the displays' replies.
// The first output goes to the displays and the second to the broker.
//
// Like the gateway, it keeps one frame in flight for each display, puts a set ahead of the polls,
// reads nothing back, and publishes a polled value only when it changes.
const READ = 1;
const WRITE = 2;
const displays = context.get("displays");
const frames = [];
const states = [];

function sendNext(display) {
  if (display.sent || !(display.sent = display.waiting.shift())) return;
  const { type, code, data } = display.sent;
  const letters = [code.charCodeAt(0), code.charCodeAt(1), code.charCodeAt(2)];
  const payload = Buffer.from([7, 1, type, ...letters, ...data, 8]);
  frames.push({ host: display.host, port: display.port, display: display.id, payload });
}

if (msg.display) {
  const display = displays.get(msg.display);
  const { type, code } = display.sent;
  const value = msg.payload[6];
  if (type === WRITE || display.state[code] !== value) {
    display.state[code] = value;
    states.push({ topic: `flow/${display.id}/state/${code}`, payload: String(value) });
  }
  display.sent = null;
  sendNext(display);
} else if (msg.topic === "poll") {
  for (const display of displays.values()) {
    for (const code of ["POW", "MIN", "VOL", "MUT"]) display.waiting.push({ type: READ, code, data: [] });
    sendNext(display);
  }
} else {
  const [, id, , code] = msg.topic.split("/");
  for (const display of id === "all" ? displays.values() : [displays.get(id)]) {
    display.waiting.unshift({ type: WRITE, code, data: [Number(msg.payload)] });
    sendNext(display);
  }
}
// Not cloned, which is the faster way to send.
node.send([frames, states], false);
