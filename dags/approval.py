"""Asks whether a held file may be loaded. The inbox DAG starts one run a day for each, until somebody decides."""

from datetime import timedelta
from typing import Any

from airflow.providers.standard.operators.hitl import ApprovalOperator
from airflow.sdk import DAG, Param, get_current_context, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException
from rarerain.dags._shared import COMMON

_HOW = COMMON | {"max_active_runs": 100, "is_paused_upon_creation": False}

with DAG("rarerain_approval", schedule=None, doc_md=__doc__, **_HOW) as rarerain_approval:

    @task(multiple_outputs=True)
    def describe() -> dict[str, str]:
        from rarerain._automation import approvals

        if not (request := approvals.begin(get_current_context()["dag_run"].conf.get("hold_id", ""))):
            raise AirflowSkipException("It is no longer held.")
        return request

    @task
    def decide() -> None:
        from rarerain import RarerainError, StoreError
        from rarerain._automation import approvals

        context = get_current_context()
        answer: dict[str, Any] | None = context["ti"].xcom_pull(task_ids="ask")
        if not answer:
            raise AirflowSkipException("There is no answer. If it is still held, another run asks again.")
        try:
            approvals.decide(context["dag_run"].conf["hold_id"], answer)
        except StoreError:  # It may be busy, so the answer is worth another try.
            raise
        except RarerainError as error:
            raise AirflowFailException(str(error)) from None

    request = describe()
    ask = ApprovalOperator(
        task_id="ask",
        subject=request["subject"],
        body=request["body"],
        params={"reason": Param(None, type=["null", "string"], description="Why, for the record.")},
        # Airflow drops an answer that comes before it has seen the task pause. A retry then asks again at once.
        response_timeout=timedelta(hours=6),  # The four tries fill the run's day.
        retries=3,
        retry_delay=timedelta(0),
    )
    # A rejection skips all that follows but a teardown, and must be carried out too.
    ask >> decide().as_teardown(on_failure_fail_dagrun=True)
