"""A box by the names of its edges is the same box as by position. Zero is an edge like any other."""

import pytest

from tests.support import query

EDGES = ["--east", 3, "--north", 2, "--west", 1, "--south", 0]
GRID, CATCHMENT = ["grid", "plain", "--spacing-degrees", 1], ["catchment", "plain"]


def test_a_grid_has_the_edges_that_were_named(command):
    assert command(*GRID, *EDGES).exit_code == 0
    assert query("select min(latitude), min(longitude), max(latitude), max(longitude) from sites") == [(0, 1, 2, 3)]
    command(*GRID, "--bbox", 0, 1, 2, 3)
    assert query("select count(*) from loads") == [(1,)]


def test_a_catchment_has_the_edges_that_were_named(command):
    command("catchment", "named", *EDGES)
    command("catchment", "placed", "--rectangle", 0, 1, 2, 3)
    assert query("select count(*), count(distinct geometry) from catchments") == [(2, 1)]


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (GRID, "Give the box with --south"),
        ([*GRID, *EDGES[4:]], "lacks --north, --east"),
        ([*GRID, *EDGES, "--bbox", 0, 1, 2, 3], "not both"),
        ([*GRID, "--south", 0, "--bbox", 0, 1, 2, 3], "not both"),
        ([*GRID, *EDGES, "--south", 5], "The box must be"),
        ([*CATCHMENT, *EDGES[2:]], "lacks --east"),
        ([*CATCHMENT, *EDGES, "--rectangle", 0, 1, 2, 3], "not both"),
        ([*CATCHMENT, *EDGES, "--circle", 1, 2, 10], "either a circle or a rectangle"),
    ],
)
def test_a_box_in_part_or_in_two_forms_is_refused(command, words, told):
    result = command(*words)
    assert result.exit_code
    assert told in result.stderr
