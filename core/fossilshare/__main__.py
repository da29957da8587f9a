"""`python -m fossilshare`."""

import sys
from pathlib import Path

# Python puts the working folder on the path, where entry points that merely lie in it would be found.
if Path(sys.path[0]).resolve() == Path.cwd():
    sys.path.pop(0)

from fossilshare.cli.main import main

main()
