"""The mathematics of the method. It needs only NumPy, and does no input or output.

The modules are best read in this order: ``events``, ``weights``, ``pooled``, ``sides``,
``counting``, ``bounds``, ``profiles``, ``sweep``, ``exact`` and ``problem``. The module
``thinning`` only saves time, and can be left until last. The module ``subjects``, for repeated
measures, stands apart from the rest. They use these terms:

interval
    One of the n + 1 parts into which a group's n observations divide the line.
mass
    The probability 1 / (n + 1) that A(n) gives to an interval, which may lie anywhere in it.
    Other kinds of data give the masses other weights, and intervals that may overlap.
gap
    One of the N + 1 parts into which the pooled observations divide the line. The paper calls it
    a sub-interval. If the values are categories, the gaps are the categories themselves.
placement
    A choice of gap for every mass.
count
    The number of ways to choose one mass from each group so that the event holds. Divided by the
    product of the n + 1, it is a probability. With unequal weights, each choice counts as the
    product of its weights, and nothing is divided.
side
    The lower side is the problem of minimising the count, and the upper side of maximising it.
chain
    An event that puts all its groups in one complete order.
middle group
    A group that the event puts above one group and below another. Only these need a search. The
    others are outer groups, whose masses go to the ends of their intervals.
twins
    Groups that have the same groups below them in the event, and the same groups above.
down-set
    A set of groups that contains every group below any of its members, stored as a bit mask. The
    down-sets of a chain are its first k groups, for each k.
"""
