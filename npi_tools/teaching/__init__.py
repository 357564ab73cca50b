"""Exercises and their self-checks."""
