"""Testing the records that have changed. The view gauge_homogeneity then sets each against the whole network."""

from rarerain._sql import Connection, run, scalar


def screen_changed_records(connection: Connection) -> None:
    """Test each record that is new or changed, and keep the results in `internal.homogeneity`."""
    run(connection, "refit/untested")
    if not scalar(connection, "select count(*) from untested"):
        return
    import numpy as np

    from rarerain._arrow import table
    from rarerain._statistics.homogeneity import homogeneity, normal_scores_of_ranks

    maxima, parts = run(connection, "refit/untested_maxima").fetchnumpy(), []
    for count in np.unique(maxima["years"]):
        record, years, depths = (
            maxima[name][maxima["years"] == count].reshape(-1, count) for name in ("record", "water_year", "depth_mm")
        )
        parts.append({"record": record[:, 0], **homogeneity(normal_scores_of_ranks(depths), years)._asdict()})
    connection.register(
        "tested", table({name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, "double")
    )
    run(connection, "refit/keep_tests")
    connection.unregister("tested")
