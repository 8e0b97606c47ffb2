"""The command line."""

import gc


def main() -> None:
    # Expression graphs are many small, long-lived objects, which the collector would keep scanning.
    gc.set_threshold(200_000)
    from symrel.cli.commands import app

    app(prog_name="symrel")
