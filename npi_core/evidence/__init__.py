"""Inference about the populations: tests for trend, and the VUS with its confidence interval."""
