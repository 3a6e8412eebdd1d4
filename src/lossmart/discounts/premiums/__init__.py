"""Premiums for policies: frequency, severity and experience, and their test on the last year."""
