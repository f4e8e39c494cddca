-- One row for each tile, named as in tiles.sql, in which a refit after this one gave or replaced an estimate.
select distinct floor(latitude / $degrees::double)::integer || ' ' || floor(longitude / $degrees::double)::integer as tile
from snapshot.internal.estimates
where refit_id > $since or superseded_by > $since;
