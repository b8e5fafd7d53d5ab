"""What a search needs from its caller. Points and rays are those of the LP as it was given."""

from collections.abc import Callable
from typing import Protocol

from .arrays import ArrayLP, Vector


class Stopping(Protocol):
    tol: float
    is_estimating: bool  # once it turns False, errors are by a harder measure, and not comparable with those before

    def error(self, x: Vector, y: Vector, waited: int) -> float:
        """The search ends once this is within `tol`. `waited` counts the epochs since it last halved."""


class RayTests(Protocol):
    """Each returns the ray to answer with, which may be a mended one, or None if the candidate shows nothing."""

    def farkas_ray(self, y: Vector) -> Vector | None: ...

    def improving_ray(self, direction: Vector) -> Vector | None: ...


class Monitor:
    """Follows a search, and may end it. This one does neither."""

    def is_out_of_time(self) -> bool:
        """Asked every few hundredths of a second."""
        return False

    def after_presolve(self, model: ArrayLP) -> None:
        """With what is left."""

    def after_setup(self, has_factor: bool) -> None:
        """Scaling and ordering are done."""

    def after_epoch(self, steps: int, x: Callable[[], Vector], y: Callable[[], Vector]) -> None:
        """Calling `x` or `y` costs a postsolve."""
