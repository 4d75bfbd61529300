"""Mid-age of incidence. The names in `__all__` are the public API; every submodule is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mai.domain.problems import InputError, InputWarning

if TYPE_CHECKING:
    from mai.api import analyze, mid_age_of_incidence

__all__ = ["InputError", "InputWarning", "analyze", "mid_age_of_incidence"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `mai tabulate` does not pay for pandas and SciPy.
    if name in __all__:
        return getattr(import_module("mai.api"), name)
    raise AttributeError(f"module 'mai' has no attribute {name!r}")
