"""Options, samples and their checks, and the design that is made from them."""
