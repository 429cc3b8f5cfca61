"""Runs the checks in turn, and exits with 1 where one fails."""

import sys
import traceback

import fail_over
import monitoring

CHECKS = (
    monitoring.promtool_accepts_the_rules,
    monitoring.each_alert_fires_when_it_should,
    monitoring.promtool_accepts_the_metrics,
    fail_over.gateway_outlives_the_node_in_use,
    fail_over.gateway_outlives_the_leader_behind_its_node,
)


def passes(check):
    print(check.__name__.replace("_", " "), flush=True)
    try:
        check()
    except Exception:
        traceback.print_exc()
        return False
    return True


if __name__ == "__main__":
    failed = sum(not passes(check) for check in CHECKS)
    print(f"{len(CHECKS) - failed} passed, {failed} failed")
    sys.exit(1 if failed else 0)
