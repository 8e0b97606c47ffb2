"""Whole commands on large and small models: python benchmarks/scale.py"""

import shlex
import tempfile
from pathlib import Path

from measuring import MODELS, SYMREL, median_run

COMMANDS = [
    "--help",
    "derive cold-standby",
    "derive refrigeration-with-reserve mean_availability(t) failures(t)",
    "derive air-conditioner 1/probability[0](s) --symbolic --general",
    "derive air-conditioner 1/probability[0](s) --symbolic",
    "derive compressor-standby mttf availability --symbolic --general",
    "derive rack-199.yaml availability(t)",
    "eval rack-199.yaml availability(1000) --digits 30",
    "derive crew-256.yaml mttf --symbolic",
    "derive crew-256.yaml availability --symbolic",
    "export crew-256.yaml mttf --symbolic --to numpy",
    "export crew-256.yaml availability --symbolic --to numpy",
    *(f"derive birth-death-{size}.yaml availability" for size in (500, 1000, 2000, 5000)),
    "derive thirty-elements.yaml availability failure_frequency",
    "eval fifty-devices.yaml throughput",
]


def write_models(folder: Path) -> None:
    for size in (500, 1000, 2000, 5000):
        moves = (
            f"{i} -> {i + 1}: {size - 1 - i}*0.0013, {i + 1} -> {i}: {min(i + 1, 40)}*0.17"
            for i in range(size - 1)
        )
        text = f"initial: 0\nup: {list(range(size // 100))}\ntransitions: [{', '.join(moves)}]"
        (folder / f"birth-death-{size}.yaml").write_text(text)
    elements = "".join(
        f"  e{n}: {{initial: a, performance: {{a: {1 + n % 7}, b: 0}}, transitions: [a -> b: {n + 1}/100, b"
        " -> a: 2]}\n"
        for n in range(30)
    )
    structure = f"parallel({', '.join(f'e{n}' for n in range(30))})"
    (folder / "thirty-elements.yaml").write_text(f"elements:\n{elements}structure: {structure}\ndemand: 90")
    devices = "".join(
        f"  d{n}: {{capacity: 2.{n % 5}, failure: 0.0{1 + n % 3}, repair: 0.3}}\n" for n in range(50)
    )
    buffers = "".join(
        f"  b{n}: {{from: d{n}, to: d{(n - 1) // 2}, size: {5 + n % 11}}}\n" for n in range(1, 50)
    )
    (folder / "fifty-devices.yaml").write_text(f"devices:\n{devices}buffers:\n{buffers}")


def main() -> None:
    print("| command | seconds | MB |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        write_models(Path(folder))
        files = {path.name: path for place in (MODELS, Path(folder)) for path in place.iterdir()}
        for command in COMMANDS:
            run = median_run([*SYMREL, *(files.get(word, word) for word in command.split())])
            print(
                f"| `{shlex.join(command.split())}` | {run.seconds:.2f} | {run.megabytes:.0f} |", flush=True
            )


if __name__ == "__main__":
    main()
