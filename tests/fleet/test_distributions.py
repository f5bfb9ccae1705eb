from line_march.fleet.distributions import mixture_warning


def test_one_distribution_or_unknown_ones_give_no_warning():
    assert mixture_warning("jazzy", {"tb1": "jazzy", "tb2": ""}) is None
    assert mixture_warning("", {"tb1": "humble"}) is None


def test_a_mixture_is_listed_by_distribution():
    warning = mixture_warning("jazzy", {"tb1": "humble", "tb2": "jazzy", "tb3": "humble"})
    assert "(jazzy on the base station, tb2; humble on tb1, tb3)" in warning
