"""Writes errors.csv."""

from .errors import store

store()
