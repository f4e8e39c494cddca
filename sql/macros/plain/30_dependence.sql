create or replace macro ne_offset(n, network_area_km2, duration_hours) as
    case when n + network_area_km2 + duration_hours is not null then
        ln(_rarerain_checked(n, n >= 1, 'n must be 1 or more'))
        * least(greatest(
            0.081
            + 0.085 * ln(1e-300 + _rarerain_checked(network_area_km2, network_area_km2 >= 0, 'network_area_km2 must be 0 or more'))
            - 0.051 * ln(n)
            - 0.027 * ln(_rarerain_checked(duration_hours, duration_hours > 0, 'duration_hours must be above 0') / 24),
        0), 1)
    end;

comment on macro ne_offset is 'ne_offset(n, network_area_km2, duration_hours)
ln Ne, the log of the effective number of independent gauges in a network of n, by the UK model of Dales and Reed (Reed et al. 1999, equation 6). It is ln n (0.081 + 0.085 ln A - 0.051 ln n - 0.027 ln D), for A in square km and D in days. Give the duration in hours. Ne is held between 1 and n.
Example: select ne_offset(100, 10000, 24)';
