"""The steps that are special to the input `claims`."""
