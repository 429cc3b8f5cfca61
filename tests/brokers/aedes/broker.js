// Runs Aedes at its defaults, on the host and port that the arguments give.
const net = require("node:net");
const aedes = require("aedes")();

const [host, port] = process.argv.slice(2);
net.createServer(aedes.handle).listen(Number(port), host);
