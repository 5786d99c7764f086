import pytest

from benchmarks.gaps import is_right
from benchmarks.subject import load


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("[What] did the committee [decide] ?", True),
        ("[What] did [the committee] decide ?", False),
        ("What did the committee decide ?", False),
        ("The committee met .", True),
        ("[The committee] met .", False),
    ],
)
def test_only_the_marked_gap_is_right(sentence, expected):
    assert is_right(load("en"), sentence) is expected
