"""The command line."""


def main() -> None:
    from symrel.cli.commands import app

    app(prog_name="symrel")
