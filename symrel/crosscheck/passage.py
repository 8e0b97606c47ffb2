"""The first moves out of a state, as a process of their own."""

from collections.abc import Sequence

from symrel.crosscheck.process import PlainProcess


def along_path(process: PlainProcess, path: Sequence[int]) -> PlainProcess:
    """Its state k is the k-th of the path, and the one after the last is for having left the path.

    A path of one state is left by the first move.
    """
    astray = len(path)
    followed = path[:-1] or path
    moves = []
    for position, state in enumerate(followed):
        for move in process.leaving[state]:
            is_next = position + 1 < len(path) and move.target == path[position + 1]
            moves.append(move._replace(source=position, target=position + 1 if is_next else astray))
    running = {position: process.running.get(state, {}) for position, state in enumerate(followed)}
    return PlainProcess(astray + 1, {0: 1}, tuple(moves), running)
