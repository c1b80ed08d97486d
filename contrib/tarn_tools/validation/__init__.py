"""The cases of doc/validation.md."""
