create or replace macro distribution_fit(x, distribution) as
    _rarerain_distribution_fit(list(x::double), distribution);

comment on macro distribution_fit is 'distribution_fit(x, distribution)
Aggregate: a gev, glo (generalised logistic), gno (generalised normal), pe3 (Pearson III) or gpa (generalised Pareto) by L-moments, as {distribution, location, scale, shape, status}. For pe3 those are the mean, standard deviation and skewness. For the others a negative shape is a heavy tail.
Example: select distribution_fit(x, ''glo'') from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';


create or replace macro distribution_quantile(fit, return_period) as
    _rarerain_distribution_quantile(
        struct_extract(fit, 'distribution'), struct_extract(fit, 'location'), struct_extract(fit, 'scale'),
        struct_extract(fit, 'shape'), return_period
    ).value;

comment on macro distribution_quantile is 'distribution_quantile(fit, return_period)
The value that a distribution from distribution_fit exceeds with a chance of 1 / return_period in a year. It has the unit of the sample.
Example: select distribution_quantile({distribution: ''pe3'', location: 50, scale: 15, shape: 1.2}, 100)';


create or replace macro discordancy(cv, skew, kurtosis) as
    struct_extract(_rarerain_discordancy(list([cv, skew, kurtosis]::double[]), cv, skew, kurtosis), 'value');

comment on macro discordancy is 'discordancy(cv, skew, kurtosis)
Aggregate: Hosking and Wallis''s discordancy D, which says how far a gauge''s L-CV, L-skewness and L-kurtosis lie from those of its region. Use it with OVER, on a row for each gauge. In a region of 15 or more, a gauge above 3 is discordant. It is NULL with fewer than five gauges.
Example: select discordancy(0.2 + sin(range) / 50, 0.2 + sin(2 * range) / 9, 0.15 + cos(range) / 20) over () from range(9)';


create or replace macro regional_tests(n, cv, skew, kurtosis, simulations := 500, seed := 0) as
    _rarerain_regional_tests(list([n, cv, skew, kurtosis]::double[]), simulations, seed);

comment on macro regional_tests is 'regional_tests(n, cv, skew, kurtosis, simulations := 500, seed := 0)
Aggregate: Hosking and Wallis''s tests of a region, as {gauges, cv, skew, kurtosis, h1, h2, h3, z_glo, z_gev, z_gno, z_pe3, z_gpa, status}. Give it a row for each gauge, with its years of record n and its L-moment ratios. H compares the spread between the gauges with that in simulated homogeneous regions: below 1 is acceptably homogeneous, and above 2 is heterogeneous. Z compares each distribution''s L-kurtosis with the region''s, and the distribution fits if Z is within 1.64 of zero.
Example: select regional_tests(50, 0.2 + sin(range) / 50, 0.2 + sin(2 * range) / 9, 0.15 + cos(range) / 20) from range(9)';


create or replace macro eta_test(x, eta, simulations := 500, seed := 0) as
    _rarerain_eta_test(list(x::double), eta, simulations, seed);

comment on macro eta_test is 'eta_test(x, eta, simulations := 500, seed := 0)
Aggregate: a test of whether a GEV fitted by LH-moments suits a sample, as {kurtosis, expected, z, p_value, status}. It sets the sample''s LH-kurtosis against that of simulated samples from the GEV. A small p_value means a poor fit. Choose the smallest eta that passes.
Example: select eta_test(x, 1) from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';
