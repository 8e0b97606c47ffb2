"""The letters that papers use for the distribution function of a clock, such as G for g."""

from symrel.models.document import Vocabulary

_OF_AN_ELEMENT = {"life": "F", "repair": "G"}


def cdf_names(vocabulary: Vocabulary, clock: str) -> list[str]:
    """Spelt as names are, the best first, and without those that the model has declared.

    >>> vocabulary = Vocabulary(parameters=("H",), clocks=("g_1", "h", "life_pump"), elements=("pump",))
    >>> [cdf_names(vocabulary, clock) for clock in vocabulary.clocks]
    [['G_1', 'F_g_1'], ['F_h'], ['F_pump', 'F_life_pump', 'Life_pump']]
    """
    stem, _, rest = clock.partition("_")
    capital, indexed = clock[0].upper() + clock[1:], f"F_{clock}"
    is_one_letter = len(stem.rstrip("0123456789")) == 1
    is_a_measure = any(measure.symbol == capital for measure in vocabulary.measures.values())
    names = [capital, indexed] if is_one_letter and not is_a_measure else [indexed, capital]
    if stem in _OF_AN_ELEMENT and rest in vocabulary.elements:
        names.insert(0, f"{_OF_AN_ELEMENT[stem]}_{rest}")
    return [name for name in names if name not in vocabulary.names and name not in vocabulary.elements]
