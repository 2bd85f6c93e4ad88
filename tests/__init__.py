"""Settings that must be made before the product is imported, here and in the processes that tests start."""

import os
import sys

# Where bytecode is not kept, each new process compiles the whole product again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
