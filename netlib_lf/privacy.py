"""Takes out of a text what should not be published with a results folder."""

import getpass
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

_SECRET_NAME = re.compile("TOKEN|SECRET|PASS|KEY|CREDENTIAL|AUTH|LICEN[CS]E|ACCESS", re.I)
_SHORTEST_SECRET, _SHORTEST_USER = 6, 3  # characters; shorter ones occur in any text


def _user() -> str:
    with suppress(KeyError, OSError, ImportError):
        return getpass.getuser()
    return ""


def redacted(text: str) -> str:
    """With ~ for the home folder, and a variable's name for the user in a path and for a secret of the environment."""
    secrets = {value: name for name, value in os.environ.items() if _SECRET_NAME.search(name)}
    for value in sorted(secrets, key=len, reverse=True):
        if len(value) >= _SHORTEST_SECRET:
            text = text.replace(value, f"${secrets[value]}")
    text = re.sub(r"(?<=://)[^/@\s]+@", "", text)
    home = Path(os.path.expanduser("~"))
    for spelling in (str(home), home.as_posix(), os.path.realpath(home)) if len(home.parts) > 1 else ():
        text = re.sub(rf"(?<![\w.]){re.escape(spelling)}(?![\w.-])", "~", text)
    return re.sub(rf"(?<=[\\/]){re.escape(user)}(?![\w.-])", "$USER", text) if (user := _user()) else text


def in_every_text(value: Any, change: Callable[[str], str]) -> Any:
    """Of what JSON can hold."""
    if isinstance(value, dict):
        return {change(key): in_every_text(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [in_every_text(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def without_the_user(host: str) -> str:
    """A laptop is often named after its owner."""
    return re.sub(re.escape(user), "user", host, flags=re.I) if len(user := _user()) >= _SHORTEST_USER else host
