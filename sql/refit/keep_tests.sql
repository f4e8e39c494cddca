-- One row for each record that has just been tested for homogeneity.
insert into internal.homogeneity by name
select * exclude (record)
from untested
join tested using (record);
