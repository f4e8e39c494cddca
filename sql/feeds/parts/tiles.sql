-- One row for each square tile of the map that holds a fitted site, named by its row and its column.
select distinct floor(latitude / $degrees::double)::integer || ' ' || floor(longitude / $degrees::double)::integer as tile
from snapshot.internal.fitted_curves
order by all;
