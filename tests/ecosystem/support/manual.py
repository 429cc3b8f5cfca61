"""The manual's own examples, so that tests run what users copy."""

import re

from harness.programs import ROOT


def yaml_example(page, key):
    """The one block of YAML on that page which starts with the key."""
    text = (ROOT / "docs" / page).read_text()
    [block] = re.findall(f"```yaml\n({key}:.*?)```", text, re.DOTALL)
    return block
