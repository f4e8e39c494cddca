"""Plans a refit, fits its shards, then commits and publishes once. A run started by hand is never put off."""

from typing import Any

from airflow.sdk import DAG, Param, get_current_context, task
from airflow.sdk.exceptions import AirflowSkipException
from rarerain.dags._shared import COMMON, DESIGN_RAINFALL, RECORDS, postgres

_PARAMS = {"full": Param(False, type="boolean", description="Fit every curve, changed or not.")}

with DAG("rarerain_refit", schedule=[RECORDS], params=_PARAMS, doc_md=__doc__, **COMMON) as rarerain_refit:

    @task
    def plan() -> list[dict[str, Any]]:
        from rarerain._automation import tasks

        context = get_current_context()
        shards = tasks.plan_refit(full=context["params"]["full"], wait=context["dag_run"].run_type != "manual")
        if not shards:
            raise AirflowSkipException("There is nothing to refit yet.")
        return shards

    @task
    def fit(plan_id: str, shard: int | None) -> None:
        from rarerain._automation import tasks

        tasks.fit_shard(plan_id, shard)

    @task(outlets=[DESIGN_RAINFALL])
    def commit(shards: list[dict[str, Any]]) -> dict[str, int]:
        from rarerain._automation import tasks

        return tasks.commit_refit(shards[0]["plan_id"])

    @task
    def export() -> dict[str, int]:
        from rarerain._automation import tasks

        url, schema = postgres()
        if not url:
            raise AirflowSkipException("RARERAIN_POSTGRES_URL is not set.")
        return tasks.export(url, schema) or {}

    planned = plan()
    fit.expand_kwargs(planned) >> commit(planned) >> export()
