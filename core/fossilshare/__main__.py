"""`python -m fossilshare`."""

from fossilshare.cli.main import main

main()
