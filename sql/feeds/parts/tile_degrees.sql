-- One row: the smallest side that cuts the fitted sites into no more than $most square tiles.
with spots as (
    select distinct round(latitude, 2) as latitude, round(longitude, 2) as longitude from snapshot.internal.fitted_curves
),

sides as (
    select 2 ** (step / 3) as degrees, count(distinct (floor(latitude / degrees), floor(longitude / degrees))) as tiles
    from (from spots using sample 20000 rows (reservoir, 1)), range(-12, 25) as steps(step)
    group by degrees
)

select min(degrees) from sides where tiles <= $most;
