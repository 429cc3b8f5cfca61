// The JSON of the gateway's routes, which docs/http-api.md describes, and the page's own types. This file is for tsc, and is not served.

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
  not_as_wanted?: { command: string; name: string; wanted: string; cause: string }[];
  override?: { scene: string; ends: string | null };
  schedules?: string[];
  paused?: boolean;
  next?: NextChange;
  differences?: number;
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
  words?: string;
  wakes_with?: string;
}

interface Failure {
  command: string | null;
  code: string;
  words: string;
}

interface Details extends Row {
  serial: string | null;
  expected_serial: string | null;
  wrong_serial: string | null;
  monitor_id: number | null;
  firmware: string | null;
  mac: string | null;
  confirmed: boolean | null;
  link_failure: string | null;
  sync_clock: boolean;
  allow_guarded: boolean;
  hold: Record<string, string>;
  wanted: Record<string, { value: Value; source: string; by: string | null } | undefined>;
  failures: (Failure & { timestamp: string })[];
  commands?: Command[];
}

/** An event. The browser has that name. */
interface Happening {
  time: string;
  id: string;
  kind: "change" | "status" | "failure" | "replaced";
  command?: string;
  from?: Value;
  to?: Value;
  message?: string;
  source: string;
  by?: string;
}

interface Stretch {
  status: Status;
  from: string;
  to: string;
}

interface ReportRow {
  id: string;
  name: string;
  area: string | null;
  model: string | null;
  serial: string | null;
  hours_on: number;
  hours_off: number;
  hours_offline: number;
  hours_unknown: number;
  outages: number;
}

interface AuditRow {
  id: string;
  command: string;
  wanted: Value;
  actual: Value;
  source: string;
}

interface NextChange {
  time: string | null;
  schedule: string | null;
  scene: string | null;
}

interface ScheduleTime {
  days?: string[];
  date?: string;
  at: string;
  scene: string;
  until?: string;
}

interface Schedule {
  id: string;
  for: string[];
  timezone?: string;
  except?: string[];
  times: ScheduleTime[];
  next: NextChange;
}

interface Restored {
  command: string;
  was: string;
  backup: string;
  outcome: string;
  remark: string;
}

interface Result {
  ticket: string;
  id: string;
  error?: Failure;
  caveats?: string;
}

interface Clock {
  run: string;
  time: number;
  open: string[];
}

interface Gateway {
  name: string;
  version: string;
  page: string;
  read_only: boolean;
  manage: boolean;
  broker: { connected: boolean; trouble: string | null } | null;
  problems: { code: string; message: string }[];
  group_names: Record<string, string>;
  inputs: Record<string, string[]>;
  scenes: { id: string; values: Record<string, string | string[]> }[];
}

/** An entry's keys, which are those of the configuration. */
type Keys = Record<string, any>;
type EntryKind = "displays" | "groups" | "scenes" | "schedules";

/** Each kind's entries are by id here. */
interface Site extends Record<EntryKind, Map<string, Keys>> {
  tags: Record<string, string | undefined>;
  disabled: { entry: string; locked: boolean; message: string }[];
  defaults: Keys;
}

interface Edit {
  entry: string;
  keys: Keys | null;
  if_match: string;
}

interface Refusal {
  status?: number;
  entry?: string;
  field: string | null;
  words: string;
}

interface Saved {
  warnings: string[];
  next?: Record<string, string[]>;
}

interface Found {
  status: "new" | "moved" | "missing" | "in use" | "same";
  id: string | null;
  address: string;
  model: string | null;
  serial: string | null;
  power: string | null;
  configured_address: string | null;
  advice: string[];
  monitor_id?: number;
  baud?: number;
  same_serial_as?: string;
}

interface NotFound {
  address: string;
  finding: string;
  likely_causes: string[];
}

interface ScanResult {
  displays: Found[];
  silent: NotFound[];
  remarks: string[];
}

interface SheetRow extends Edit {
  line: number;
  keys: Keys;
  outcome: "new" | "changed" | "same" | "refused";
  words?: string;
}

/** A part of a form, and what has been entered in it. */
interface Input<Entered> {
  element: HTMLElement;
  read(): Entered;
}

/** Why the events stopped: an HTTP status or 0, and what the gateway said, if it was the gateway. */
interface Loss {
  status: number;
  message?: string;
}

interface Joining {
  address: string;
  headers: Record<string, string>;
}

interface RelayNews {
  begins?: true;
  text?: string;
  loss?: Loss;
}

interface Ticket {
  id: string;
  run: string;
  /** By the gateway's clock. */
  made: number;
  isTaken: boolean;
}

/** Something that the user asked for. */
interface Action {
  title: string;
  values: Record<string, string>;
  isKey?: boolean;
  /** For an action on a selection: when it was asked for. */
  selectedAt?: number;
}

/** What became of an action on one display. */
interface Outcome {
  id: string;
  action: Action;
  ticket: Ticket;
  state: "waiting" | "done" | "failed";
  failure?: Failure;
  caveats?: string;
  at: number;
  /** The display's, when it was last seen. */
  status: Status | null;
  isPast: boolean;
}

/** A part of the page, which draws itself from the page's state. */
interface Part {
  element: HTMLElement;
  draw(): void;
}

interface View extends Part {
  /** These two are for a view that needs more than the store. */
  isWhole?(): boolean;
  isCurrent?(): boolean;
  leave?(): void;
}

interface Window {
  trustedTypes?: {
    createPolicy<Rules>(name: string, rules: Rules): { createScriptURL(input: string): string };
  };
}
