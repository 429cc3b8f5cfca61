# Makes the gateway's configuration of two inputs: the app's options, then the Supervisor's broker or null.
# $listen is the address of the ingress panel, and $state the state directory.
# $copies has the path of each file's copy, by its option and name.

# A field that was emptied in the form counts as not given.
def given: with_entries(select(.value | . != null and . != "" and . != []));

# An app's options can't hold a map with free keys, so those come as lists of KEY=VALUE.
def as_map($key):
  if has($key) then .[$key] |= (map(capture("^\\s*(?<key>[^=]*?)\\s*=\\s*(?<value>.*)$")) | from_entries)
  else . end;

# `entities` and `states` are one word, or commands with commas between them.
def split_commands:
  reduce ("entities", "states") as $key (.;
    if (.[$key] // "") | contains(",") then .[$key] |= (split(",") | map(select(test("\\S")))) else . end);

# Home Assistant's users are used to times in seconds. A `gap` is in milliseconds as a rule, so it needs its unit.
def with_seconds:
  reduce ("poll", "full_poll", "timeout") as $key (.;
    if .[$key] // "" | test("^[0-9.]+$") then .[$key] += "s" else . end);

def with_copy($key): if has($key) then .[$key] |= $copies["\($key) \(.)"] else . end;

def as_display: given | with_copy("profile") | as_map("input_names") | as_map("hold") | split_commands | with_seconds;

# `true`, `false`, or networks and paths with commas between them. The Supervisor makes `True` of a bare true.
def as_manage: . // "" | if test("[./:]") then split(",") | map(select(test("\\S"))) elif . == "" then true else . end;

def as_broker:
  (.host | if contains(":") then "[\(.)]" else . end) as $host
  | {url: "\(if .ssl then "mqtts" else "mqtt" end)://\($host):\(.port)", username, password}
  | given;

input as $options
| input as $service
| ($options.mqtt // {} | given | with_copy("ca_file") | with_copy("cert_file") | with_copy("key_file")) as $own
| {
    name: (($options | given).name // "homeassistant"),
    # A password belongs to its user name, so the Supervisor's never goes with one from the options.
    mqtt: ((if $service then $service | as_broker else {} end
            | if $own.username then del(.password) else . end) + $own),
    homeassistant: ($options | {entities, prefix: .homeassistant_prefix, enabled: .homeassistant_enabled}
                    | given | split_commands),
    web: {listen: $listen, ingress: true, read_only: ($options.web_read_only // false),
          manage: ($options.web_manage | as_manage)},
    state_dir: $state,
    groups: ($options.groups // [] | map({key: .id, value: (given | del(.id))}) | from_entries),
    displays: ($options.displays // [] | map(as_display))
  }
+ ($options | {states} | given | if has("states") then {defaults: split_commands} else {} end)
+ ($options | {history} | given | map_values(if test("^[0-9.]+$") then . + "d" else . end))
# The gateway would read ${NAME} from its environment.
| walk(if type == "string" then split("${") | join("$${") else . end)
