"""Migrations, views, macros and queries, one subject a file."""
