"""The result for one event, its parts, and how they are printed."""
