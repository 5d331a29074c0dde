import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "full_size: minutes of simulation; run with -m full_size")


def pytest_collection_modifyitems(config, items):
    if "full_size" in config.option.markexpr:
        return
    for item in items:
        if item.get_closest_marker("full_size"):
            item.add_marker(pytest.mark.skip(reason="full size: run with -m full_size"))
