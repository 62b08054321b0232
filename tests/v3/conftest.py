import pytest


@pytest.fixture
def store_calls(cloud, monkeypatch):
    """The names of the calls that reach the store: reads, in a transaction or not, and `begin`."""
    calls = []

    def watch(target, name):
        call = getattr(target, name)

        def noted(*arguments):
            calls.append(name)
            result = call(*arguments)
            if name == "begin":
                watch(result, "find")
            return result

        monkeypatch.setattr(target, name, noted)

    for name in ("find", "revision", "begin"):
        watch(cloud.app.app.registry.identity.stores.main.driver, name)
    return calls
