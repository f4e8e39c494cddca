-- Each body holds exactly one aggregate, which lets DuckDB use the macro with OVER.

create or replace macro lh_moments(x, eta := 0) as
    _rarerain_lh_moments(list(x::double), eta);

comment on macro lh_moments is 'lh_moments(x, eta := 0)
Aggregate: the sample LH-moments {n, l1, l2, l3, l4, cv, skew, kurtosis}, for eta from 0 (L-moments) to 4. NULL and NaN are skipped. The r-th moment is NULL with fewer than eta + r values.
Example: select lh_moments(x, 2) from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';


create or replace macro gev_fit(x, eta := 0) as
    _rarerain_gev_fit(list(x::double), eta);

comment on macro gev_fit is 'gev_fit(x, eta := 0)
Aggregate: the GEV with the LH-moments of the sample, as {location, scale, shape, status}. shape has the sign that Hosking and SciPy use: negative is a heavy tail. A sample of under 100 with a shape of -0.5 or less, as one huge value gives, keeps its fit but is not ok.
Example: select gev_fit(x) from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';
