"""The error of the reduction of trees, against simulation: python benchmarks/reduction.py"""

import warnings
from random import Random
from statistics import mean

import symrel

TREES = 24


def random_tree(number: int) -> symrel.Model:
    """Lines and assembly trees in turn, of 3 to 8 devices; every third has equal capacities."""
    random, count, serial = Random(number), 3 + number // 4, number % 2 == 0
    devices = {
        f"d{n}": {
            "capacity": 2 if number % 3 == 0 else random.choice([1.5, 2, 2.5, 3]),
            "failure": random.choice([0.005, 0.01, 0.02, 0.05]),
            "repair": random.choice([0.1, 0.2, 0.5]),
        }
        for n in range(count)
    }
    buffers = {
        f"b{n}": {
            "from": f"d{n}",
            "to": f"d{n - 1 if serial else random.randrange(n)}",
            "size": random.choice([2, 5, 10, 25, 60]),
            "failure": random.choice([0, 0.001, 0.004]),
            "repair": 0.5,
        }
        for n in range(1, count)
    }
    return symrel.Model(devices=devices, buffers=buffers)


def main() -> None:
    warnings.simplefilter("ignore", symrel.ModelWarning)
    trees = [random_tree(number) for number in range(TREES)]
    print(
        "| measure | mean size of error | from | to | too low | too high | within the interval | widest"
        " interval |"
    )
    print("| --- " * 8 + "|")
    for measure in ("throughput", "availability"):
        pairs = [
            (float(model.evaluate(measure)), model.simulate(measure, runs=16, confidence=0.99))
            for model in trees
        ]
        errors = [value / estimate.value - 1 for value, estimate in pairs]
        low, high = sum(value < x.low for value, x in pairs), sum(value > x.high for value, x in pairs)
        widest = max(x.high / x.value - 1 for _, x in pairs)
        sizes = f"{mean(map(abs, errors)):.1%} | {min(errors):+.1%} | {max(errors):+.1%}"
        print(f"| {measure} | {sizes} | {low} | {high} | {TREES - low - high} | ±{widest:.1%} |", flush=True)


if __name__ == "__main__":
    main()
