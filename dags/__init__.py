"""Airflow DAGs for the store that RARERAIN_STORE names.

Tasks import the library only when they run, because numba would slow every parse of the DAGs.
"""
