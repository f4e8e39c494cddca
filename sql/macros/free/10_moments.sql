-- Each body holds exactly one aggregate, which lets DuckDB use the macro with OVER.

create or replace macro lh_moments(x, eta := 0) as
    _rarerain_lh_moments(list(x::double), eta);

comment on macro lh_moments is 'lh_moments(x, eta := 0)
Aggregate: the first four LH-moments of a sample, as {n, l1, l2, l3, l4, cv, skew, kurtosis}. l1 to l4 have the unit of x, and the ratios are l2 / l1, l3 / l2 and l4 / l2. An eta of 0 gives L-moments, and a larger one, up to 4, gives more weight to the largest values. NULL and NaN are skipped. The r-th moment is NULL with fewer than eta + r values.
Example: select lh_moments(x, 2) from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';


create or replace macro gev_fit(x, eta := 0) as
    _rarerain_gev_fit(list(x::double), eta);

comment on macro gev_fit is 'gev_fit(x, eta := 0)
Aggregate: the generalised extreme value (GEV) distribution that has the first three LH-moments of the sample, as {location, scale, shape, status}. location and scale have the unit of x. shape has the sign that Hosking and SciPy use: negative is a heavy tail. One huge value can give a shape of -0.5 or less. With fewer than 100 values such a fit is kept, but its status warns of it.
Example: select gev_fit(x) from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';
