-- One row for a storm catalogue, with how it was made. The columns of gridded storms are NULL for any other kind.
select storm_catalogues.*, options, step_minutes, grids.file_name, point_depths_mm, point_chances, built_from
from storm_catalogues
join loads using (load_id)
join snapshot.internal.catalogue_statements using (load_id, catalogue)
left join snapshot.internal.grid_catalogues as grids using (load_id)
where catalogue = $catalogue;
