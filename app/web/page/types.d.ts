// The JSON of the gateway's routes, which docs/web.md describes. This file is for tsc, and is not served.

type Value = string | number | null;
type Status = "on" | "warming" | "standby" | "asleep" | "offline";

interface Row {
  id: string;
  name: string;
  area: string | null;
  groups: string[];
  model: string | null;
  family: string | null;
  address: string;
  status: Status | null;
  input_names?: Record<string, string>;
  values: Record<string, Value>;
}

interface Command {
  command: string;
  name: string;
  kind: string;
  access: string;
  guarded: boolean;
  values: string;
  section: string;
  range?: [number, number];
  labels?: string[];
  parts?: string[];
  role?: string;
  bit?: number;
  prominent?: boolean;
  unit?: string;
  note?: string;
}

interface Failure {
  command: string | null;
  code: string;
  message: string;
}

interface Details extends Row {
  serial: string | null;
  firmware: string | null;
  mac: string | null;
  confirmed: boolean | null;
  trouble: string | null;
  allow_guarded: boolean;
  hold: Record<string, string>;
  failures: (Failure & { timestamp: string })[];
  commands?: Command[];
}

interface Result {
  id: string;
  ok: boolean;
  errors: Failure[];
}

interface Gateway {
  name: string;
  version: string;
  page: string;
  read_only: boolean;
  broker: { connected: boolean; trouble: string | null } | null;
  problems: { code: string; message: string }[];
  group_names: Record<string, string>;
  inputs: Record<string, string[]>;
}

/** A part of a display's page, which is given each new report of the display. */
interface Part {
  element: HTMLElement;
  show(details: Details): void;
}
