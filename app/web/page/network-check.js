// Checks a display's static network settings before they are sent, since a wrong one can only be undone at the display.

/**
 * Null unless it is a plain IPv4 address. Some systems read 021 as 17, so no byte may start with a zero.
 * @param {string} text
 */
function numberOf(text) {
  const bytes = text.split(".");
  const isValid = bytes.length === 4 && bytes.every((byte) => /^(0|[1-9]\d{0,2})$/.test(byte) && +byte < 256);
  return isValid ? bytes.reduce((number, byte) => number * 256 + +byte, 0) : null;
}

/** @param {Row} row */
export const hostOf = ({ address }) => address.replace(/^\w+:\/\/|:\d+$/g, "");

/**
 * @param {[Command, string][]} addresses
 * @param {Row[]} others The gateway's other displays.
 * @returns {[Command, string] | undefined} The first setting that is wrong, and why.
 */
export function firstMistake(addresses, others) {
  const malformed = addresses.find(([, text]) => numberOf(text) === null);
  if (malformed) return [malformed[0], `${malformed[0].name} must be like 192.0.2.21.`];

  const [ip, netmask, router] = ["ip_address", "netmask", "router"].map((role) => {
    const [command, text] = addresses.find(([each]) => each.role === role) ?? [];
    return command && text ? { command, text, number: numberOf(text) ?? 0 } : null;
  });
  if (!ip) return;
  const firstByte = ip.number >>> 24;
  if (firstByte === 0 || firstByte === 127 || firstByte >= 224)
    return [ip.command, `A display can’t have the address ${ip.text}.`];
  const owner = others.find((row) => hostOf(row) === ip.text);
  if (owner) return [ip.command, `${ip.text} is the address of ${owner.name}.`];

  if (!netmask) return;
  const size = 2 ** 32 - netmask.number;
  if (netmask.number === 0 || size < 2 || !Number.isInteger(Math.log2(size)))
    return [netmask.command, `${netmask.command.name} must be like 255.255.255.0.`];
  if (size > 2 && [0, size - 1].includes(ip.number % size))
    return [ip.command, `With that netmask, ${ip.text} stands for the whole network.`];

  if (!router || router.number === 0) return;
  if (router.number === ip.number || Math.floor(router.number / size) !== Math.floor(ip.number / size))
    return [
      router.command,
      `${router.command.name} must be another address in the network of ${ip.text}, or 0.0.0.0.`,
    ];
}
