-- These read the curves that the last refit stored. They are plain SQL that DuckDB 1.4 knows, and go into the feed too.

create or replace macro _rarerain_minutes(hours) as
    round(60 * _rarerain_checked(hours, hours > 0, 'duration_hours must be above 0'));

-- The Gumbel variate, counted from that of 2 years.
create or replace macro _rarerain_rise(years) as _rarerain_variate(years) + ln(ln(2));

create or replace macro _rarerain_along(low, high, share) as low + (high::double - low) * share;

-- A straight line on log scales, from one duration to the next.
create or replace macro _rarerain_across(depth, next_depth, shorter, longer, asked) as
    case when asked = shorter then depth else depth * pow(next_depth::double / depth, ln(asked / shorter) / ln(longer / shorter)) end;

create or replace macro _rarerain_on_piece(site, asked, rise, chosen) as (
    select _rarerain_across(
        _rarerain_along(_from_mm, _to_mm, (rise - _from_variate) / (_to_variate - _from_variate)),
        _rarerain_along(_next_from_mm, _next_to_mm, (rise - _from_variate) / (_to_variate - _from_variate)), _minutes, _next_minutes, asked
    )
    from snapshot.internal.pieces
    where _site_id = site and _unit = floor(rise) and _method = chosen
        and _minutes <= asked and asked < _next_minutes and _from_variate <= rise and rise < _to_variate
);


create or replace macro site_depth(site_id, duration_hours, return_period, method := null) as
    _rarerain_on_piece(
        site_id::varchar, _rarerain_minutes(duration_hours), _rarerain_rise(return_period), coalesce(method, _rarerain_stored_method())
    );

comment on macro site_depth is 'site_depth(site_id, duration_hours, return_period, method := NULL)
The depth in mm at a site, a gauge or a point of a grid, from the curves of the last refit and with any warming that it stored. Without warming it is within 0.1% of design_depth, for any duration in the range held and from 1.2 to 10,000 years. It is NULL before the first refit, beyond the stored curve, which reaches a little past those return periods, and for an unknown site or method. design_rainfall has the limits and the status.
Example: select site_id, site_depth(site_id, 3, 75) from sites';


create or replace macro site_return_period(site_id, duration_hours, depth_mm, method := null) as (
    select 1 / (1 - exp(-exp(ln(ln(2)) - min(_from_variate + (_to_variate - _from_variate) * (depth_mm - _low) / nullif(_high - _low, 0)))))
    from (
        select
            _from_variate, _to_variate,
            _rarerain_across(_from_mm, _next_from_mm, _minutes, _next_minutes, _rarerain_minutes(duration_hours)) as _low,
            _rarerain_across(_to_mm, _next_to_mm, _minutes, _next_minutes, _rarerain_minutes(duration_hours)) as _high
        from snapshot.internal.pieces
        where _site_id = site_id::varchar and _method = coalesce(method, _rarerain_stored_method())
            and _minutes <= _rarerain_minutes(duration_hours) and _rarerain_minutes(duration_hours) < _next_minutes
    )
    where depth_mm between _low and _high
);

comment on macro site_return_period is 'site_return_period(site_id, duration_hours, depth_mm, method := NULL)
The return period in years of a depth in mm at a site, from the curves of the last refit. It is the inverse of site_depth, and is NULL for a depth outside the stored curve.
Example: select site_id, site_return_period(site_id, 24, 120) from sites';


create or replace macro grid_depth(latitude, longitude, duration_hours, return_period, method := null) as (
    select case when count(_mm) = count(*) then sum(_weight * _mm) / sum(_weight) end
    from (
        select _cell, _grid, _weight, site_depth(_point, duration_hours, return_period, coalesce(method, _rarerain_stored_method())) as _mm
        from (
            select
                _cell, _grid, _grid || ':' || (floor(_north)::integer + _up) || ':' || (floor(_east)::integer + _right) as _point,
                (1 - abs(_north % 1 - _up)) * (1 - abs(_east % 1 - _right)) as _weight
            from (
                select
                    _grid_id as _grid, _latitude_step * _longitude_step as _cell, _rows, _columns,
                    round((latitude - _south) / _latitude_step, 6) as _north,
                    round((((longitude - _west + 1e-7) % 360 + 360) % 360 - 1e-7) / _longitude_step, 6) as _east
                from snapshot.internal.piece_grids
            ), (values (0, 0), (0, 1), (1, 0), (1, 1)) as corners(_up, _right)
            where _north between 0 and _rows - 1 and _east between 0 and _columns - 1
        )
        where _weight > 0
    )
    group by _cell, _grid
    order by _cell, _grid
    limit 1
);

comment on macro grid_depth is 'grid_depth(latitude, longitude, duration_hours, return_period, method := NULL)
The depth in mm at any point inside a refitted grid, interpolated between the site_depth of the four points round it. The finest grid that covers the place is used. It is NULL outside every grid, or if one of those points has no depth.
Example: select grid_depth(42.65, -73.75, 24, 100)';
