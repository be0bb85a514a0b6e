import pytest

from sparse_frontier.engine.validation import Evidence, SizeEvidence
from sparse_frontier.study.evidence.held_out import verdict, with_error
from sparse_frontier.study.units import Units


def said(held_out, alike, equal_weights, runs=(5, 5, 5, 5)):
    sizes = tuple(
        SizeEvidence(k, 2.0, sharpe, 0.2, True, held, 10.0, k in alike)
        for k, sharpe, held in zip((1, 2, 3, 4), held_out, runs, strict=True)
    )
    return " ".join(
        verdict(Evidence(sizes, equal_weights, 0.2, False, True, 10.0), Units("year", 252))
    )


def test_a_clear_result_names_the_best_size_and_its_ties():
    assert said([0.9, 0.9, 1.0, 0.1], {1, 2, 3}, 0.3) == (
        "Cross-validated, 3 holdings did best: a Sharpe ratio of 1.00 ± 0.20, against 2.00 "
        "in-sample in its 5 fits. Sizes 1 to 2 cannot be told from it. Equal weights did worse, "
        "at 0.30."
    )


def test_a_weak_result_says_so():
    text = said([0.3, -0.9, -0.9, -0.9], {1}, 0.8)
    assert "too short to tell even the best size from luck" in text
    assert "Equal weights did better, at 0.80." in text


def test_a_size_that_sat_out_some_runs_is_not_the_best():
    assert "2 holdings did best" in said([1.5, 1.0, 0.5, 0.5], {2}, 0.3, runs=(1, 5, 5, 5))


@pytest.mark.parametrize(
    ("figures", "text"), [((0.0349, 0.0199), "0.035 ± 0.020"), ((-17.93, 6.94), "−17.9 ± 6.9")]
)
def test_a_ratio_has_the_decimals_of_its_error(figures, text):
    assert with_error(*figures) == text
