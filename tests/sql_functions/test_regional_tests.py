import duckdb
import numpy as np
import pandas as pd
import pytest
from lmoments3 import distr
from scipy import stats

import rarerain
from rarerain._statistics.moments.distributions import DISTRIBUTIONS
from rarerain._statistics.moments.kappa import Kappa
from tests.support import one

# Hosking and Wallis's published Cascades region: n, t, t3, t4 and the discordancy D.
CASCADES = pd.DataFrame(
    np.array(
        """98 .1209 .0488 .1433 0.60   59 .0915 .0105 .1569 1.02   90 .1124 .0614 .1541 0.38   61 .1032 .0417 .1429 0.23
        65 .0967 -.0134 .1568 0.93   86 .1328 -.0176 .1206 2.63   78 .1008 .0943 .1967 2.12   72 .1143 .0555 .1210 0.45
        67 .1107 .0478 .1371 0.11   99 .1179 .0492 .0900 1.61   49 .1308 .0940 .1273 2.08   61 .1119 -.0429 .0927 1.52
        69 .1018 .0435 .1446 0.31   73 .1025 .0182 .1047 1.30   70 .1054 -.0224 .1664 1.58   66 .1174 .0124 .1317 0.29
        59 .1115 -.0346 .1032 1.04   74 .1003 .0446 .1450 0.43   82 .1046 .0128 .1583 0.38""".split(),  # noqa: SIM905
        float,
    ).reshape(-1, 5),
    columns=["n", "t", "t3", "t4", "d"],
)


@pytest.fixture(scope="module")
def plain():
    connection = rarerain.register(duckdb.connect())
    connection.register("cascades", CASCADES)
    return connection


def test_discordancies_match_the_published_cascades(plain):
    found, published = zip(*plain.sql("select discordancy(t, t3, t4) over (), d from cascades").fetchall(), strict=True)
    assert found == pytest.approx(published, abs=0.01)


def test_h_and_z_match_the_published_cascades_within_simulation_error(plain):
    found = one(plain, "select regional_tests(n, t, t3, t4, simulations := 4000) from cascades")
    assert [found["cv"], found["skew"], found["kurtosis"]] == pytest.approx([0.1103, 0.0279, 0.1366], abs=1e-4)
    published = {
        "h1": 0.62,
        "h2": -1.49,
        "h3": -2.37,
        "z_glo": 3.46,
        "z_gev": -2.94,
        "z_gno": -1.51,
        "z_pe3": -1.6,
        "z_gpa": -14.75,
    }
    for name, value in published.items():  # The standard error of a z-score from 500 simulations.
        assert found[name] == pytest.approx(value, abs=2.5 * np.sqrt((1 + value**2 / 2) / 500)), name


def test_the_order_of_the_gauges_does_not_matter(plain):
    first, second = (
        one(plain, f"select regional_tests(n, t, t3, t4, 50) from (from cascades order by {key})") for key in ("t", "d")
    )
    assert first == second


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ("limit 0", "too few gauges"),
        ("limit 1", "too few gauges"),
        ("select n, t, t3, -0.24 as t4", "no distribution fits"),
    ],
)
def test_a_region_that_cannot_be_tested_says_why(plain, rows, status):
    assert one(plain, f"select regional_tests(n, t, t3, t4, 50).status from (from cascades {rows})") == status
    assert (
        one(plain, f"select max(d) from (select discordancy(t, t3, t4) over () as d from (from cascades {rows}))")
        is None
    )


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize("sign", [1, -1])
def test_fits_quantiles_and_kurtosis_agree_with_lmoments3(plain, name, sign):
    sample = 200 + sign * np.random.default_rng(4).gumbel(50, 20, 60)
    theirs = getattr(distr, name)
    parameters = theirs.lmom_fit(sample)
    fit, quantile = plain.execute(
        "select distribution_fit(x, $1) as fit, distribution_quantile(fit, 100) from (select unnest($2) as x)",
        [name, list(sample)],
    ).fetchall()[0]
    shape, location, scale = (
        parameters[key] for key in (next(key for key in parameters if key not in ("loc", "scale")), "loc", "scale")
    )
    assert [fit["location"], fit["scale"], fit["shape"] * (-1 if name == "gpa" else 1)] == pytest.approx(
        [location, scale, shape], rel=1e-4
    )
    assert quantile == pytest.approx(theirs.ppf(0.99, **parameters), rel=1e-4)
    _, _, skew, kurtosis = theirs.lmom_ratios(nmom=4, **parameters)
    assert DISTRIBUTIONS[name].kurtosis(np.array([skew]))[0] == pytest.approx(kurtosis, abs=1e-5)


@pytest.mark.parametrize(("skew", "kurtosis"), [(0.2, 0.17), (0.03, 0.137), (0.3, 0.1), (0.1699, 0.1504)])
def test_the_kappa_agrees_with_lmoments3_and_scipy(skew, kurtosis):
    ours, theirs = Kappa.fit(0.2, skew, kurtosis), distr.kap.lmom_fit(lmom_ratios=[1, 0.2, skew, kurtosis])
    expected = stats.kappa4.ppf([0.1, 0.99], theirs["h"], theirs["k"], theirs["loc"], theirs["scale"])
    assert ours.quantiles(np.array([0.1, 0.99])) == pytest.approx(expected, rel=1e-3)


def test_the_eta_test_holds_its_size_and_sees_past_a_wrong_lower_tail(plain):
    samples = np.random.default_rng(1).gumbel(50, 15, (300, 150))
    plain.register("samples", pd.DataFrame({"g": np.arange(300).repeat(150), "x": samples.ravel()}))
    rejected = (
        "select avg((p < 0.1)::integer) from (select eta_test({}, {}, 199, g).p_value as p from samples group by g)"
    )
    assert 0.05 < one(plain, rejected.format("x", 2)) < 0.15
    spoilt = "if(x < 36, x - 40, x)"
    assert one(plain, rejected.format(spoilt, 0)) > 0.7 > 0.15 > one(plain, rejected.format(spoilt, 4))


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("distribution_fit(t, 'normal')", "distribution"),
        ("regional_tests(2, t, t3, t4)", "n must"),
        ("eta_test(t, 0, 1)", "simulations"),
    ],
)
def test_a_wrong_argument_is_named(plain, call, name):
    with pytest.raises(duckdb.Error, match=name):
        plain.execute(f"select {call} from cascades").fetchall()
