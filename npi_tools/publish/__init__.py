"""Run notebooks and turn them into pages: the site, single reports and course folders."""
