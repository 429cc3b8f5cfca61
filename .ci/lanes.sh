# shellcheck shell=bash
# Runs lanes of steps side by side. Each lane has a log, and a process group to be ended by.

logs=build/ci
declare -A running=()
rm -rf "$logs"
mkdir -p "$logs"
exec {progress}>&1

end_lanes() {
  local group
  for group in "${running[@]}"; do kill -- "-$group" 2>/dev/null || true; done
}
trap end_lanes EXIT

# step COMMAND...
step() {
  local began=$SECONDS
  echo "=== $*"
  "$@" {progress}>&-
  echo "=== at $SECONDS s: $* passed in $((SECONDS - began)) s" >&"$progress"
}

# start LANE... runs each of these functions in the background.
start() {
  local lane
  set -m
  for lane; do
    "$lane" >"$logs/$lane.log" 2>&1 </dev/null &
    running[$lane]=$!
  done
  set +m
}

# await LANE... returns once these have passed. If any lane fails meanwhile, it prints that one's log, and exits.
await() {
  local wanted lane
  for wanted; do
    while [[ -v running[$wanted] ]]; do
      sleep 1
      for lane in "${!running[@]}"; do
        ! kill -0 "${running[$lane]}" 2>/dev/null || continue
        if ! wait "${running[$lane]}"; then
          cat "$logs/$lane.log"
          echo "=== FAILED: $(grep -a '^=== ' "$logs/$lane.log" | tail -n 1 | cut -c 5-)"
          exit 1
        fi
        unset "running[$lane]"
      done
    done
  done
}

await_all() { await "${!running[@]}"; }
