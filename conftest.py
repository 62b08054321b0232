import os
import sys

# The tests start many processes, and without bytecode each takes seconds to import its libraries.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

pytest_plugins = ["tests.support.audit", "tests.support.backends", "tests.support.fixtures", "tests.support.skips"]
