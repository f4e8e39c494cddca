"""Fetches what has changed in GHCN-Daily round the place in the store's `[fetch]` settings.

The inbox DAG then asks for the refit.
"""

from airflow.sdk import DAG, task
from rarerain.dags._shared import COMMON

with DAG(
    "rarerain_fetch", schedule="@weekly", is_paused_upon_creation=True, doc_md=__doc__, **COMMON
) as rarerain_fetch:

    @task
    def fetch_ghcn() -> int:
        from rarerain._automation import tasks

        return tasks.fetch()

    fetch_ghcn()
