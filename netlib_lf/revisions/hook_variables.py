"""A git hook that starts us sets variables that point every git command, in any folder, at the user's repository."""

import os
import subprocess
from functools import cache

_SETTINGS = {"GIT_CONFIG_PARAMETERS", "GIT_CONFIG_COUNT"}  # of `git -c`, which git too hands on to a submodule


@cache
def hook_variables() -> list[str]:
    try:
        done = subprocess.run(["git", "rev-parse", "--local-env-vars"], capture_output=True, text=True)
    except FileNotFoundError:  # a build needs no git
        return []
    return sorted(set(done.stdout.split()) - _SETTINGS)


def environment_without_them() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in hook_variables()}
