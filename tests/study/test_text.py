import pytest

from sparse_frontier.study.text import percent


@pytest.mark.parametrize(("figure", "text"), [(1.0, "1.0%"), (0.3, "0.30%"), (-1.0, "−1.0%")])
def test_rounding_error_does_not_change_the_number_of_decimals(figure, text):
    assert percent(figure * (1 - 1e-15)) == percent(figure) == text
