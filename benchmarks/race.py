"""symrel beside sympy, Maxima and Storm: python benchmarks/race.py [SECONDS]

Each peer runs in each of its settings, under the time limit or its best time so far.
"""

import json
import sys

from measuring import MODELS, SYMREL, measured, median_run
from peers import SETTINGS

TASKS = [(model, measure) for model in ("rack-44", "crew-16") for measure in ("mttf", "availability")]


def best_of(solver: str, model: str, measure: str, limit: float) -> dict | None:
    best = None
    for setting in SETTINGS[solver]:
        command = [
            sys.executable,
            MODELS.parent / "peers.py",
            solver,
            setting,
            MODELS / f"{model}.yaml",
            measure,
        ]
        run = measured(command, best["whole"] if best else limit)
        if run.output:
            result = json.loads(run.output.splitlines()[-1])
            best = {**result, "setting": setting, "whole": run.seconds, "megabytes": run.megabytes}
        elif run.seconds < 0.9 * (best["whole"] if best else limit):
            print(
                f"{solver} {setting} failed on {model} {measure} after {run.seconds:.1f} s", file=sys.stderr
            )
    return best


def main(limit: float) -> None:
    peers = [solver for solver in SETTINGS if solver != "symrel"]
    print(
        "| task | symrel solving | symrel command | "
        + " | ".join(peers)
        + " | ratio, solving | ratio, command |"
    )
    print("| --- " * (len(peers) + 5) + "|")
    for model, measure in TASKS:
        own = best_of("symrel", model, measure, limit)
        whole = median_run(
            [*SYMREL, "derive", MODELS / f"{model}.yaml", measure, "--symbolic", "--expand", "--json"]
        )
        results = [best_of(solver, model, measure, limit) for solver in peers]
        if any(result["value"] != own["value"] for result in results if result):
            raise SystemExit(f"the answers to {model} {measure} differ")
        fastest = min((result["seconds"] for result in results if result), default=None)
        ratios = [
            f"{'over ' * (not fastest)}{(fastest or limit) / x:.3g}" for x in (own["seconds"], whole.seconds)
        ]
        cells = [
            f"{x['seconds']:.3g} s, {x['megabytes']:.0f} MB ({x['setting']})" if x else f"over {limit:g} s"
            for x in results
        ]
        ours = f"{own['seconds']:.2g} s | {whole.seconds:.2f} s, {whole.megabytes:.0f} MB"
        print(f"| {model} {measure} | {ours} | {' | '.join([*cells, *ratios])} |", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 30)
