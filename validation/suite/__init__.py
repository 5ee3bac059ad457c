"""The validation suite, which scripts/validate runs."""
