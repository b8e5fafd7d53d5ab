"""Reading results of format version 1, which knew solvers and instances by their labels alone.

This is the one place that takes a label apart.
"""

from dataclasses import replace

from ..datasets.catalogue import catalogue
from ..datasets.published import BREAST_CANCER, CREDIT_CARD
from ..errors import InputError
from ..solvers import registry
from ..solvers.identity import SolverInfo
from .manifest import FORMAT_VERSION, Manifest
from .records import thread_count
from .settings import Instance, Kind

# In version 1, any other label is that of a user's solver.
_BUILT_IN_THEN = (
    *("skm", "askm", "askm-tuned", "highs-ipm", "highs-simplex", "highs-pdlp"),
    *("scipy-ipm", "scipy-simplex", "scipy-trust-constr", "scipy-slsqp"),
)


def upgraded_manifest(manifest: Manifest) -> Manifest:
    if manifest.format_version > 1:  # version 3 only adds fields
        return replace(manifest, format_version=FORMAT_VERSION)
    return replace(
        manifest,
        format_version=FORMAT_VERSION,
        solvers={label: _identified(label, info) for label, info in manifest.solvers.items()},
        instances=[replace(instance, known_as=_known_as(instance, manifest.kind)) for instance in manifest.instances],
    )


def _identified(label: str, info: SolverInfo) -> SolverInfo:
    name, *pairs = label.split(":")
    try:
        options = registry.parse_options(label, pairs)
    except InputError:
        return info
    is_built_in = name in _BUILT_IN_THEN and bool(info.versions)  # all built-in solvers declare their packages
    return replace(info, name=name if is_built_in else None, options=options)


def _known_as(instance: Instance, kind: Kind) -> str:
    if kind == Kind.CLASSIFICATION:
        if not instance.sha256:  # the only table that comes from no file
            return BREAST_CANCER
        return CREDIT_CARD if instance.name.rpartition(", ")[0] == "credit card" else ""
    for entry in catalogue().values():
        if instance.sha256 and instance.sha256 in (entry.sha256, entry.converted_sha256):
            return entry.name
    name = instance.name.partition(", ")[0]
    return name if kind == Kind.SENSITIVITY else ""  # which always asks for its LPs by name


def upgraded_record(plain: dict[str, object]) -> dict[str, object]:
    """Version 1 stored a solver's message, thread count and last traced iteration unchecked, whatever their types."""
    mended = dict(plain)
    if "message" in plain:
        mended["message"] = str(plain["message"])
    details, curve = plain.get("details"), plain.get("curve")
    if isinstance(details, dict) and "threads" in details and plain.get("threads") == details["threads"]:
        mended["threads"] = thread_count(details["threads"])
    if isinstance(curve, dict) and isinstance(curve.get("iterations"), list):
        mended["curve"] = curve | {"iterations": [*curve["iterations"][:-1], plain.get("iterations") or 0]}
    return mended
