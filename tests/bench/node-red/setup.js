// The function node's "On Start" code. DISPLAYS is a list of HOST:PORT.
const displays = new Map();
env.get("DISPLAYS").split(" ").forEach((address, index) => {
  const [host, port] = address.split(":");
  displays.set(`d${index}`, { id: `d${index}`, host, port, waiting: [], sent: null, state: {} });
});
context.set("displays", displays);
