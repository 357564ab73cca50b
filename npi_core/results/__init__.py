"""The result for one event, its parts, and how they are printed.

An `Ordering` holds one prediction: an `Optimum` for independent groups, `SubjectCounts` for
repeated measures, or a `StrataMean` of either. `conclusions` puts it into sentences.
"""
