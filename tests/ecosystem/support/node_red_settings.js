// Node-RED's settings for the tests. An admin request with an X-Clock header sets Node-RED's clock
// to that local time, so that a schedule fires by itself without a wait for Monday morning.
const RealDate = Date;
let offset = 0;
const now = () => RealDate.now() + offset;

globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length ? args : [now()], newTarget),
  get: (target, key) => (key === "now" ? now : target[key]),
});

module.exports = {
  uiHost: "127.0.0.1",
  flowFile: "flows.json",
  credentialSecret: false,
  telemetry: { enabled: false },
  externalModules: { palette: { allowInstall: false } },
  httpAdminMiddleware(request, response, next) {
    const clock = request.get("X-Clock");
    if (clock) offset = RealDate.parse(clock) - RealDate.now();
    next();
  },
};
