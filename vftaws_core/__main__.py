"""`python -m vftaws_core` is the `vftaws` command."""

from ._cli import main

main()
