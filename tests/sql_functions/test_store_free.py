import duckdb
import lmo
import numpy as np
import pandas as pd
import pytest
from lmoments3 import distr
from scipy import integrate, stats

import rarerain
from tests.support import one

# The annual maxima of the FLIKE program's published L-moment example.
FLIKE = np.array(
    """13.02 15.57 15.85 16.70 22.36 36.51 72.73 78.11 87.73 88.30 95.65 99.90 113.77 116.88 124.52 131.03 156.22
    156.50 190.74 210.55 220.74 249.61 271.68 285.83 294.61 302.81 305.64 362.24 384.88 461.29 466.95 676.37
    752.78 761.27 761.27 860.32 863.15 865.98 1086.72 1177.28 1185.77 1214.07 1273.50 1327.27 1341.42 1364.06
    1468.77 1652.72 1689.51 1765.92""".split(),  # noqa: SIM905
    float,
)


@pytest.fixture(scope="module")
def plain():
    return rarerain.register(duckdb.connect())


def over(connection, expression, sample):
    return one(connection, f"select {expression} from (select unnest(?::double[]) as x)", list(sample))


def four(moments):
    return [moments[name] for name in ("l1", "l2", "l3", "l4")]


def test_l_moments_match_those_published_by_flike(plain):
    assert four(over(plain, "lh_moments(x, 0)", FLIKE)) == pytest.approx([550.741, 293.640, 82.842, 3.962], abs=6e-4)


@pytest.mark.parametrize(("eta", "shape", "hundred_year"), [(0, -0.1674, 2727.9), (2, 0.2571, 2039.4)])
def test_gev_fit_of_the_flike_sample_matches_an_independent_exact_solve(plain, eta, shape, hundred_year):
    assert over(plain, f"gev_fit(x, eta := {eta}).shape", FLIKE) == pytest.approx(shape, abs=5e-5)
    assert over(plain, f"gev_quantile(gev_fit(x, {eta}), 100)", FLIKE) == pytest.approx(hundred_year, abs=0.05)


@pytest.mark.parametrize("eta", range(5))
@pytest.mark.parametrize("size", [8, 50, 161, 400])
def test_lh_moments_agree_with_lmo(plain, eta, size):
    sample = np.random.default_rng(size).gumbel(50, 20, size).round()
    expected = lmo.l_moment(sample, [1, 2, 3, 4], trim=(eta, 0))
    found = over(plain, f"lh_moments(x, {eta})", sample)
    assert four(found) == pytest.approx(expected, rel=1e-9, abs=1e-9)
    assert [found["n"], found["cv"], found["skew"], found["kurtosis"]] == pytest.approx(
        [size, *expected[1:] / expected[[0, 1, 1]]]
    )


def test_gev_fit_agrees_with_lmoments3(plain):
    expected, found = distr.gev.lmom_fit(FLIKE), over(plain, "gev_fit(x)", FLIKE)
    assert [found["shape"], found["location"], found["scale"]] == pytest.approx(list(expected.values()), rel=1e-5)


@pytest.mark.parametrize("eta", range(5))
@pytest.mark.parametrize("shape", [-0.4, -1e-6, 0, 2e-5, 0.3, 1.5])
def test_a_gev_is_recovered_from_its_integrated_moments(eta, shape):
    from rarerain._statistics.moments.gev import fit_gev
    from rarerain._statistics.moments.sample import from_expected_maxima

    def expected_largest(m):
        def term(y):
            return (50 + 20 * (-np.expm1(-shape * y) / shape if shape else y)) * m * np.exp(-y - m * np.exp(-y))

        return integrate.quad(term, -5, 70, points=[0, 5], epsabs=1e-11, epsrel=1e-12)[0]

    l1, l2, l3, _ = from_expected_maxima(eta, *(expected_largest(eta + r) for r in range(1, 5)))
    assert fit_gev(l1, l2, l3 / l2, eta) == pytest.approx((50, 20, shape), abs=1e-6)


@pytest.mark.parametrize("shape", [-0.3, -1e-12, 0, 0.2])
@pytest.mark.parametrize("period", [1.01, 100, 1e12])
def test_gev_quantile_agrees_with_scipy(plain, shape, period):
    found = one(plain, "select gev_quantile({location: 50, scale: 20, shape: ?}, ?)", shape, period)
    assert found == pytest.approx(stats.genextreme.isf(1 / period, shape, 50, 20), rel=1e-10)


@pytest.mark.parametrize(
    ("sample", "status"),
    [
        ([], "too few values"),
        ([1, 2, None, np.nan], "too few values"),
        ([0.1] * 9, "no spread"),
        ([1, 2, 3, np.inf], "infinite value"),
        ([0, 0, 0, 0, 9], "no distribution fits"),
        ([0, 9, 9, 9, 9], "no distribution fits"),
    ],
)
def test_a_sample_that_cannot_be_fitted_says_why(plain, sample, status):
    assert over(plain, "gev_fit(x)", sample) == {
        "location": None,
        "scale": None,
        "shape": None,
        "status": status,
    }
    assert over(plain, "gev_quantile(gev_fit(x), 10)", sample) is None
    assert all(value is None or np.isfinite(value) for value in over(plain, "lh_moments(x, 1)", sample).values())


def test_aggregates_work_in_groups_and_windows(plain):
    frame = pd.DataFrame(
        {
            "g": np.arange(30000) % 3000,
            "t": np.arange(30000),
            "x": np.random.default_rng(0).gumbel(size=30000),
        }
    )
    plain.register("sample", frame)
    grouped = plain.sql("select lh_moments(x, g % 2).l2 from sample group by g order by g").fetchall()
    assert grouped[2999][0] == pytest.approx(lmo.l_moment(frame.x[2999::3000], 2, trim=(1, 0)))
    moving = plain.sql(
        "select lh_moments(x, 0) over recent, gev_fit(x) over recent from sample where t < 40 "
        "window recent as (order by t rows 19 preceding) order by t"
    ).fetchall()
    assert moving[0][1]["status"] == "too few values"
    assert moving[-1][0]["l3"] == pytest.approx(lmo.l_moment(frame.x[20:40], 3))
    assert moving[-1][1]["shape"] == pytest.approx(distr.gev.lmom_fit(frame.x[20:40].to_numpy())["c"], abs=1e-5)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("gringorten(50, 50)", 49.56 / 50.12),
        ("gumbel_variate(0.5)", 0.366513),  # The paper's y1.
        ("ne_offset(100, 10000, 24)", 2.89672),  # An independent computation.
        ("ne_offset(1, 500, 24)", 0),
        ("ne_offset(5, 0, 24)", 0),
        ("ne_offset(2, 1e9, 1)", np.log(2)),
        ("ne_offset(5, null, 24)", None),
        ("gringorten(null, 5)", None),
    ],
)
def test_scalars_follow_their_formulas(plain, call, expected):
    assert one(plain, f"select {call}") == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("gringorten(6, 5)", "rank"),
        ("gumbel_variate(1)", "probability"),
        ("gumbel_variate('nan'::double)", "probability"),
        ("ne_offset(0, 10, 24)", "n must"),
        ("ne_offset(3, -1, 24)", "network_area_km2"),
        ("ne_offset(3, 10, 0)", "duration_hours"),
        ("gev_quantile({location: 1, scale: 1, shape: 0}, 1)", "return_period"),
        ("gev_quantile({location: 1, scale: -1, shape: 0}, 10)", "scale"),
        ("lh_moments(1, 5)", "eta"),
        ("gev_fit(1, 1.5)", "eta"),
    ],
)
def test_a_wrong_argument_is_named(plain, call, name):
    with pytest.raises(duckdb.Error, match=name):
        plain.execute(f"select {call}").fetchall()


def test_register_is_safe_twice_and_writes_nothing_to_a_file(tmp_path):
    with duckdb.connect(tmp_path / "own.duckdb") as own:
        rarerain.register(rarerain.register(own))
        assert over(rarerain.register(own.cursor()), "lh_moments(x).l1", [1, 3]) == 2
    with duckdb.connect(tmp_path / "own.duckdb", read_only=True) as own:
        assert one(own, "select count(*) from duckdb_functions() where not internal") == 0
        assert over(rarerain.register(own), "lh_moments(x).l1", [1, 3]) == 2


def test_functions_outlive_the_connection_that_registered_them():
    cursor = rarerain.register(duckdb.connect()).cursor()
    assert over(cursor, "lh_moments(x).l1", [1, 3]) == 2
