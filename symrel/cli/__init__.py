"""The command line."""

import gc
import re
import sys


def main() -> None:
    # Expression graphs are many small, long-lived objects, which the collector would keep scanning.
    gc.set_threshold(200_000)
    from symrel.cli.commands import app

    # A formula that starts with a minus is no option.
    arguments = [f" {x}" if re.match(r"-(?!-|o\S*\.|j\d*$|[oh]$)\S\S", x) else x for x in sys.argv[1:]]
    app(arguments, prog_name="symrel")
