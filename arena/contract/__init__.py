"""The tests that every game must pass, for pytest. These names are public."""

import pytest

pytest.register_assert_rewrite("arena.contract.rules", "arena.contract.scenes")

from arena.contract.rules import RulesTests  # noqa: E402
from arena.contract.scenes import SceneTests  # noqa: E402

__all__ = ["GameContract"]


class GameContract(RulesTests, SceneTests):
    """Subclass it as `TestMyGame`, and set the attributes of `ContractBase`."""
