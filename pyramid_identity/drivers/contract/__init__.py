"""The tests that every driver must pass. They need pytest.

Subclass `DriverContract`, or `ReadOnlyContract`, under a name that starts with `Test`, and supply the fixture
`driver`.
"""

import pytest

pytest.register_assert_rewrite(*(f"{__name__}.{part}" for part in ("read_only", "rows", "schema", "transactions")))

from pyramid_identity.drivers.contract.read_only import ReadOnlyContract  # noqa: E402
from pyramid_identity.drivers.contract.rows import RowTests  # noqa: E402
from pyramid_identity.drivers.contract.schema import SchemaTests  # noqa: E402
from pyramid_identity.drivers.contract.transactions import TransactionTests  # noqa: E402

__all__ = ["DriverContract", "ReadOnlyContract"]


class DriverContract(RowTests, TransactionTests, SchemaTests):
    """For a writable driver. `driver` is one on a new, empty store, for each test.

    A second node is played by `type(driver)(driver.config)`, which must reach the same store.
    """
