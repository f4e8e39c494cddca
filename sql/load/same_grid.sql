-- One row if a grid in use has this checksum: the load that brought it.
select load_id
from grids
join loads using (load_id)
where checksum = ?;
