"""The commands and their flags. The work, and all that it imports, waits until one is run."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

app = typer.Typer(
    help=(
        "Exact closed forms for reliability models: derive, verify, report and export.\n\n"
        "FILE is a model file, or the bare name of a model that comes with symrel (symrel new lists them)."
    ),
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

File = Annotated[str, Argument(metavar="FILE", show_default=False)]
Measures = Annotated[list[str] | None, Argument(metavar="[MEASURE]...", show_default=False)]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Change a parameter's value or a clock's law."),
]
Free = Annotated[
    list[str] | None, Option("--free", metavar="NAME", help="Keep a parameter or a clock symbolic.")
]
Symbolic = Annotated[bool, Option("--symbolic", help="Keep all parameters symbolic.")]
General = Annotated[bool, Option("--general", help="Keep all clocks general.")]
Method = Annotated[
    str | None,
    Option("--method", metavar="supplementary|regenerative", help="How to write the derivation out."),
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Digits = Annotated[int, Option("--digits", metavar="N", help="Significant digits.")]
Over = Annotated[
    list[str] | None,
    Option("--over", metavar="NAME=FROM:TO:STEP", help="A range; or FROM:TO:*FACTOR, or a list A,B,C."),
]
Output = Annotated[str | None, Option("-o", "--output", metavar="OUT", help="The file to write.")]
Seconds = Annotated[
    float, Option("--time-limit", metavar="SECONDS", min=0, help="Stop after this long; 0 for no limit.")
]
Megabytes = Annotated[
    float, Option("--memory-limit", metavar="MB", min=0, help="Stop above this much memory; 0 for no limit.")
]
SECONDS, MEGABYTES, SECONDS_PER_CLAIM = 300, 4096, 60


def _run(command: str, arguments: dict[str, Any]) -> None:
    from symrel.cli.running import Outcome, run

    seconds, megabytes = arguments.pop("time_limit", 0), arguments.pop("memory_limit", 0)

    def work() -> Outcome:
        from symrel.cli import actions

        flags = actions.Flags(
            **{key: arguments.pop(key) for key in actions.Flags._fields if key in arguments}
        )
        action: Callable[..., Outcome] = getattr(actions, command)
        return action(flags, **arguments)

    run(work, seconds, megabytes)


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"symrel {version('symrel')}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def derive(
    file: File,
    measures: Measures = None,
    values: Set = None,
    free: Free = None,
    symbolic: Symbolic = False,
    general: General = False,
    method: Method = None,
    expand: Annotated[
        bool, Option("--expand", help="Give one reduced expression, with no named parts.")
    ] = False,
    steps: Annotated[bool, Option("--steps", help="Show the equations and the working too.")] = False,
    latex: Annotated[bool, Option("--latex", help="Print LaTeX.")] = False,
    as_json: Json = False,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Derive exact closed forms."""
    _run("derive", dict(locals()))


@app.command("eval")
def evaluate(
    file: File,
    measures: Measures = None,
    values: Set = None,
    free: Annotated[list[str] | None, Option("--free", hidden=True)] = None,
    symbolic: Annotated[bool, Option("--symbolic", hidden=True)] = False,
    general: Annotated[bool, Option("--general", hidden=True)] = False,
    method: Method = None,
    digits: Digits = 15,
    over: Over = None,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Evaluate measures, every digit right; with --over, as CSV."""
    _run("evaluate", dict(locals()))


@app.command()
def verify(
    paths: Annotated[list[str], Argument(metavar="FILE_OR_FOLDER...", show_default=False)],
    values: Set = None,
    as_json: Json = False,
    jobs: Annotated[
        int | None,
        Option(
            "--jobs", "-j", metavar="N", min=1, help="Claims to check at once.  [default: the cores, up to 4]"
        ),
    ] = None,
    seconds: Annotated[
        float,
        Option(
            "--time-limit",
            metavar="SECONDS",
            min=0,
            help="For each claim, which is then undecided; 0 for none.",
        ),
    ] = SECONDS_PER_CLAIM,
    megabytes: Megabytes = MEGABYTES,
) -> None:
    """Check published formulas, values and tables."""
    _run("verify", dict(locals()))


@app.command()
def report(
    files: Annotated[list[str], Argument(metavar="FILE...", show_default=False)],
    output: Output = None,
    pdf: Annotated[bool, Option("--pdf", help="Compile it with pdflatex too.")] = False,
    fragment: Annotated[bool, Option("--fragment", help="For \\input into a paper.")] = False,
    templates: Annotated[
        Path | None, Option("--templates", metavar="DIR", help="Templates that replace symrel's own.")
    ] = None,
    over: Over = None,
    values: Set = None,
    free: Free = None,
    symbolic: Symbolic = False,
    general: General = False,
    method: Method = None,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Write the LaTeX appendix; of several files, with a comparison."""
    _run("report", dict(locals()))


@app.command()
def export(
    file: File,
    to: Annotated[
        str, Option("--to", metavar="numpy|c|fortran|matlab|javascript|prism", help="The language.")
    ],
    measures: Annotated[list[str] | None, Argument(metavar="[NAME=MEASURE]...", show_default=False)] = None,
    output: Output = None,
    gradient: Annotated[
        bool, Option("--gradient", help="Add the derivatives in the symbolic parameters.")
    ] = False,
    values: Set = None,
    free: Free = None,
    symbolic: Symbolic = False,
    general: General = False,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Write fast numeric functions, or the model for PRISM."""
    _run("export", dict(locals()))


@app.command()
def plot(
    arguments: Annotated[list[str], Argument(metavar="FILE... MEASURE...", show_default=False)],
    output: Annotated[str, Option("-o", "--output", metavar="OUT", help="A .png, .svg or .pdf file.")],
    over: Annotated[
        list[str] | None,
        Option("--over", metavar="NAME=FROM:TO", help="The axis; a further range gives a family of curves."),
    ] = None,
    together: Annotated[bool, Option("--together", help="Put all the measures on one axis.")] = False,
    log_x: Annotated[bool, Option("--logx", help="A logarithmic horizontal axis.")] = False,
    log_y: Annotated[bool, Option("--logy", help="A logarithmic vertical axis.")] = False,
    title: Annotated[str | None, Option("--title", help="By default the model's.")] = None,
    values: Set = None,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Plot measures against time or a parameter."""
    _run("plot", dict(locals()))


@app.command()
def solve(
    arguments: Annotated[list[str], Argument(metavar="FILE [FILE] 'MEASURE [= TARGET]'", show_default=False)],
    unknown: Annotated[str, Option("--for", metavar="NAME", help="The parameter, or t.")],
    within: Annotated[
        str | None, Option("--in", metavar="FROM:TO", help="The range; by default from 0 up.")
    ] = None,
    maximum: Annotated[bool, Option("--max", help="Find the greatest value in the range.")] = False,
    minimum: Annotated[bool, Option("--min", help="Find the least value in the range.")] = False,
    digits: Digits = 15,
    as_json: Json = False,
    values: Set = None,
    free: Free = None,
    symbolic: Symbolic = False,
    general: General = False,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Find where a measure meets a target, two designs cross, or a measure is greatest."""
    _run("solve", dict(locals()))


@app.command()
def simulate(
    file: File,
    measures: Measures = None,
    runs: Annotated[
        int | None,
        Option("--runs", metavar="N", help="Runs for each measure.  [default: 10000, or 40 long ones]"),
    ] = None,
    horizon: Annotated[
        float | None,
        Option("--horizon", metavar="TIME", help="The length of a long run.  [default: 10000 events]"),
    ] = None,
    seed: Annotated[int, Option("--seed", metavar="N", help="The same seed gives the same result.")] = 0,
    confidence: Annotated[float, Option("--confidence", metavar="P", help="Of the intervals.")] = 0.95,
    as_json: Json = False,
    values: Set = None,
    time_limit: Seconds = SECONDS,
    memory_limit: Megabytes = MEGABYTES,
) -> None:
    """Estimate measures by simulation, beside their derived values."""
    _run("simulate", dict(locals()))


@app.command()
def new(
    kind: Annotated[str | None, Argument(metavar="[KIND]", show_default=False)] = None,
    file: Annotated[str | None, Argument(metavar="[OUT]", show_default=False)] = None,
    output: Output = None,
) -> None:
    """Write a commented starter, a worked model, or the JSON Schema. Without KIND, list them."""
    _run("new", dict(locals()))
