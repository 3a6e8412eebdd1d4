"""The `lossmart` command."""
