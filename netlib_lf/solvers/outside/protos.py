"""Options as the fields of OR-Tools' parameter messages."""

from typing import Any

from google.protobuf import json_format

from ...errors import InputError
from .library import Options


def fill(messages: list[Any], options: Options) -> None:
    """Each option goes to the first of the messages that has a field of its name."""
    for name, value in options.items():
        owners = [message for message in messages if name in message.DESCRIPTOR.fields_by_name]
        if not owners:
            raise InputError(f"it has no parameter {name}")
        json_format.ParseDict({name: value}, owners[0])
