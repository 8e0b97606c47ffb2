"""The commands and their flags. The work, and all that it imports, waits until one is run."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click
from click import Argument, Option

SECONDS, MEGABYTES, SECONDS_PER_CLAIM = 300, 4096, 60

app = click.Group(
    "symrel",
    help=(
        "Exact closed forms for reliability models: derive, verify, report and export.\n\n"
        "FILE is a model file, or the bare name of a model that comes with symrel (symrel new lists them)."
    ),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
click.version_option(package_name="symrel", message="symrel %(version)s", help="Show the version.")(app)


def _option(names: str, metavar: str, help: str, **settings: Any) -> Option:
    """A last word of `names` without dashes is the name that the action takes it by."""
    return Option(names.split(), metavar=metavar, help=help, show_default="default" in settings, **settings)


def _switch(names: str, help: str, hidden: bool = False) -> Option:
    return Option(names.split(), is_flag=True, help=help, hidden=hidden)


def _many(name: str, metavar: str, required: bool = True) -> Argument:
    return Argument([name], metavar=metavar, nargs=-1, required=required)


def _keeping(hidden: bool = False) -> list[Option]:
    return [
        _option("--free", "NAME", "Keep a parameter or a clock symbolic.", multiple=True, hidden=hidden),
        _switch("--symbolic", "Keep all parameters symbolic.", hidden),
        _switch("--general", "Keep all clocks general.", hidden),
    ]


_limit = partial(_option, type=click.FloatRange(min=0))
FILE = Argument(["file"])
MEASURES = _many("measures", "[MEASURE]...", required=False)
SET = _option("--set values", "NAME=VALUE", "Change a parameter's value or a clock's law.", multiple=True)
METHOD = _option("--method", "supplementary|regenerative", "How to write the derivation out.")
JSON = _switch("--json as_json", "Print JSON.")
DIGITS = _option("--digits", "N", "Significant digits.", default=15)
OVER = _option("--over", "NAME=FROM:TO:STEP", "A range; or FROM:TO:*FACTOR, or a list A,B,C.", multiple=True)
OUTPUT = _option("-o --output", "OUT", "The file to write.")
LIMITS = [
    _limit("--time-limit", "SECONDS", "Stop after this long; 0 for no limit.", default=SECONDS),
    _limit("--memory-limit", "MB", "Stop above this much memory; 0 for no limit.", default=MEGABYTES),
]


def _run(action: str, time_limit: float = 0, memory_limit: float = 0, **arguments: Any) -> None:
    from symrel.cli.running import Outcome, run

    def work() -> Outcome:
        from symrel.cli import actions

        given: dict[str, Any] = {key: list(x) if isinstance(x, tuple) else x for key, x in arguments.items()}
        flags = actions.Flags(**{key: given.pop(key) for key in actions.Flags._fields if key in given})
        function: Callable[..., Outcome] = getattr(actions, action)
        return function(flags, **given)

    raise SystemExit(run(work, time_limit, memory_limit))


def _command(name: str, help: str, *parameters: click.Parameter, action: str = "") -> None:
    callback = partial(_run, action or name)
    app.add_command(click.Command(name, callback=callback, params=list(parameters), help=help))


_command(
    "derive",
    "Derive exact closed forms.",
    FILE,
    MEASURES,
    SET,
    *_keeping(),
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
    *_keeping(hidden=True),
    METHOD,
    DIGITS,
    OVER,
    *LIMITS,
    action="evaluate",
)
_command(
    "verify",
    "Check published formulas, values and tables.",
    _many("paths", "FILE_OR_FOLDER..."),
    SET,
    JSON,
    _option(
        "-j --jobs", "N", "Claims to check at once; by default the cores, up to 4.", type=click.IntRange(1)
    ),
    _limit(
        "--time-limit seconds",
        "SECONDS",
        "For each claim, which is then undecided; 0 for no limit.",
        default=SECONDS_PER_CLAIM,
    ),
    _limit("--memory-limit megabytes", "MB", "For each claim likewise.", default=MEGABYTES),
)
_command(
    "report",
    "Write the LaTeX appendix; of several files, with a comparison.",
    _many("files", "FILE..."),
    OUTPUT,
    _switch("--pdf", "Compile it with pdflatex too."),
    _switch("--fragment", "For \\input into a paper."),
    _option("--templates", "DIR", "Templates that replace symrel's own.", type=click.Path(path_type=Path)),
    OVER,
    SET,
    *_keeping(),
    METHOD,
    *LIMITS,
)
_command(
    "export",
    "Write fast numeric functions, or the model for PRISM.",
    FILE,
    _many("measures", "[NAME=MEASURE]...", required=False),
    _option("--to", "numpy|c|fortran|matlab|javascript|prism", "The language.", required=True),
    OUTPUT,
    _switch("--gradient", "Add the derivatives in the symbolic parameters."),
    SET,
    *_keeping(),
    *LIMITS,
)
_command(
    "plot",
    "Plot measures against time or a parameter.",
    _many("arguments", "FILE... MEASURE..."),
    _option("-o --output", "OUT", "A .png, .svg or .pdf file.", required=True),
    _option("--over", "NAME=FROM:TO", "The axis; a further range gives a family of curves.", multiple=True),
    _switch("--together", "Put all the measures on one axis."),
    _switch("--logx log_x", "A logarithmic horizontal axis."),
    _switch("--logy log_y", "A logarithmic vertical axis."),
    _option("--title", "TEXT", "By default the model's."),
    SET,
    *LIMITS,
)
_command(
    "solve",
    "Find a target, a crossing of two designs, or a maximum.",
    _many("arguments", "FILE [FILE] 'MEASURE [= TARGET]'"),
    _option("--for unknown", "NAME", "The parameter, or t.", required=True),
    _option("--in within", "FROM:TO", "The range; by default from 0 up."),
    _switch("--max maximum", "Find the greatest value in the range."),
    _switch("--min minimum", "Find the least value in the range."),
    DIGITS,
    JSON,
    SET,
    *_keeping(),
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
