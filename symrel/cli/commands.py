"""The commands and their flags. The work, and all that it imports, waits until one is run.

A command calls `run` in the module of its name in `actions`, with its arguments and options as keywords.
"""

from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import Argument, Option

if TYPE_CHECKING:
    from symrel.cli.running import Outcome

# The default limits.
SECONDS = 300
SECONDS_PER_CLAIM = 60
MEGABYTES = 4096

app = click.Group(
    "symrel",
    help=(
        "Exact closed forms for reliability models: derive, verify, report and export.\n\n"
        "FILE is a model file, or the bare name of a model that comes with symrel (symrel new lists them)."
    ),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
click.version_option(package_name="symrel", message="symrel %(version)s", help="Show the version.")(app)


def _command(name: str, help: str, *parameters: click.Parameter) -> None:
    app.add_command(click.Command(name, callback=partial(_run, name), params=list(parameters), help=help))


def _run(command: str, time_limit: float = 0, memory_limit: float = 0, **arguments: Any) -> None:
    from symrel.cli.running import run

    work = partial(_call_action, command, arguments)
    raise SystemExit(run(work, time_limit, memory_limit))


def _call_action(command: str, arguments: dict[str, Any]) -> "Outcome":
    """The options that many commands share go to the action together, as its `flags`."""
    from symrel.cli.flags import Flags

    shared = {keyword: value for keyword, value in arguments.items() if keyword in Flags._fields}
    own = {keyword: value for keyword, value in arguments.items() if keyword not in shared}
    if shared:
        own["flags"] = Flags(**shared)
    action = import_module(f"symrel.cli.actions.{command}")
    return action.run(**own)


class _ExportTarget(Option):
    """It lists the targets in the help, and loads their registry only when that is shown."""

    def make_metavar(self, *_: Any, **__: Any) -> str:  # the arguments differ between versions of click
        from symrel.export.targets import TARGETS

        return "|".join(TARGETS)


def _option(
    flag: str, metavar: str, help: str, short: str = "", keyword: str = "", **settings: Any
) -> Option:
    """`keyword` is the name that the action takes it by, if that is not the flag's."""
    names = [name for name in (short, flag, keyword) if name]
    return Option(names, metavar=metavar, help=help, show_default="default" in settings, **settings)


def _switch(flag: str, help: str, keyword: str = "", hidden: bool = False) -> Option:
    names = [flag, keyword] if keyword else [flag]
    return Option(names, is_flag=True, help=help, hidden=hidden)


def _limit(flag: str, metavar: str, help: str, default: int, keyword: str = "") -> Option:
    return _option(flag, metavar, help, keyword=keyword, type=click.FloatRange(min=0), default=default)


def _repeated_argument(keyword: str, metavar: str, required: bool = True) -> Argument:
    return Argument([keyword], metavar=metavar, nargs=-1, required=required)


def _symbolic_options(hidden: bool = False) -> list[Option]:
    return [
        _option("--free", "NAME", "Keep a parameter or a clock symbolic.", multiple=True, hidden=hidden),
        _switch("--symbolic", "Keep all parameters symbolic.", hidden=hidden),
        _switch("--general", "Keep all clocks general.", hidden=hidden),
    ]


# What several commands take.
FILE = Argument(["file"])
MEASURES = _repeated_argument("measures", "[MEASURE]...", required=False)
SET = _option(
    "--set",
    "NAME=VALUE",
    "Change a parameter's value or a clock's law, as g=det(2) or g={hazard: t}.",
    keyword="values",
    multiple=True,
)
METHOD = _option("--method", "supplementary|regenerative", "How to write the derivation out.")
JSON = _switch("--json", "Print JSON.", keyword="as_json")
DIGITS = _option("--digits", "N", "Significant digits.", default=15)
OVER = _option("--over", "NAME=FROM:TO:STEP", "A range; or FROM:TO:*FACTOR, or a list A,B,C.", multiple=True)
OUTPUT = _option("--output", "OUT", "The file to write.", short="-o")
LIMITS = [
    _limit("--time-limit", "SECONDS", "Stop after this long; 0 for no limit.", default=SECONDS),
    _limit("--memory-limit", "MB", "Stop above this much memory; 0 for no limit.", default=MEGABYTES),
]

_command(
    "derive",
    "Derive exact closed forms.",
    FILE,
    MEASURES,
    SET,
    *_symbolic_options(),
    METHOD,
    _switch("--expand", "Give one reduced expression, with no named parts."),
    _switch("--steps", "Show the equations and the working too."),
    _switch("--latex", "Print LaTeX."),
    JSON,
    *LIMITS,
)
_command(
    "eval",
    "Evaluate measures, every digit right; with --over, as CSV.",
    FILE,
    MEASURES,
    SET,
    *_symbolic_options(hidden=True),
    METHOD,
    DIGITS,
    OVER,
    _switch("--check", "Recompute each value by plain numerics, as a second route."),
    *LIMITS,
)
_command(
    "verify",
    "Check published formulas, values and tables.",
    _repeated_argument("paths", "FILE_OR_FOLDER..."),
    SET,
    JSON,
    _option(
        "--jobs",
        "N",
        "Claims to check at once; by default the cores, up to 4.",
        short="-j",
        type=click.IntRange(1),
    ),
    # These hold for each claim, so they go to the action and do not limit the whole command.
    _limit(
        "--time-limit",
        "SECONDS",
        "For each claim, which is then undecided; 0 for no limit.",
        keyword="seconds",
        default=SECONDS_PER_CLAIM,
    ),
    _limit("--memory-limit", "MB", "For each claim likewise.", keyword="megabytes", default=MEGABYTES),
)
_command(
    "report",
    "Write the LaTeX appendix; of several files, with a comparison.",
    _repeated_argument("files", "FILE..."),
    OUTPUT,
    _switch("--pdf", "Compile it with pdflatex too."),
    _switch("--fragment", "For \\input into a paper."),
    _option("--templates", "DIR", "Templates that replace symrel's own.", type=click.Path(path_type=Path)),
    OVER,
    SET,
    *_symbolic_options(),
    METHOD,
    *LIMITS,
)
_command(
    "export",
    "Write fast numeric functions, or the model for PRISM.",
    FILE,
    _repeated_argument("measures", "[NAME=MEASURE]...", required=False),
    _ExportTarget(["--to"], help="The language.", required=True),
    OUTPUT,
    _switch("--gradient", "Add the derivatives in the symbolic parameters."),
    SET,
    *_symbolic_options(),
    *LIMITS,
)
_command(
    "plot",
    "Plot measures against time or a parameter.",
    _repeated_argument("arguments", "FILE... MEASURE..."),
    _option("--output", "OUT", "A .png, .svg or .pdf file.", short="-o", required=True),
    _option("--over", "NAME=FROM:TO", "The axis; a further range gives a family of curves.", multiple=True),
    _switch("--together", "Put all the measures on one axis."),
    _switch("--logx", "A logarithmic horizontal axis.", keyword="log_x"),
    _switch("--logy", "A logarithmic vertical axis.", keyword="log_y"),
    _option("--title", "TEXT", "By default the model's."),
    SET,
    *LIMITS,
)
_command(
    "solve",
    "Find a target, a crossing of two designs, or a maximum.",
    _repeated_argument("arguments", "FILE [FILE] 'MEASURE [= TARGET]'"),
    _option("--for", "NAME", "The parameter, or t.", keyword="unknown", required=True),
    _option("--in", "FROM:TO", "The range; by default from 0 up.", keyword="within"),
    _switch("--max", "Find the greatest value in the range.", keyword="maximum"),
    _switch("--min", "Find the least value in the range.", keyword="minimum"),
    DIGITS,
    JSON,
    SET,
    *_symbolic_options(),
    *LIMITS,
)
_command(
    "simulate",
    "Estimate measures by simulation, beside their derived values.",
    FILE,
    MEASURES,
    _option("--runs", "N", "Runs for each measure; by default 10000, or 40 long ones.", type=int),
    _option("--horizon", "TIME", "The length of a long run; by default 10000 events.", type=float),
    _option("--seed", "N", "The same seed gives the same result.", default=0),
    _option("--confidence", "P", "Of the intervals.", default=0.95),
    JSON,
    SET,
    *LIMITS,
)
_command(
    "new",
    "Write a commented starter, a worked model, or the JSON Schema. Without KIND, list them.",
    Argument(["kind"], required=False),
    Argument(["file"], metavar="[OUT]", required=False),
    OUTPUT,
)
